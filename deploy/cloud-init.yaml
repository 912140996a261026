#cloud-config
# Each machine that boots with this file joins the same cluster. Replace the four values in capitals first.
# It is for an image whose nodejs package Conclave supports, such as Debian 13. See docs/deployment.md.
# Have the load balancer check /ready?for=traffic on port 8080.
package_update: true
packages: [nodejs, npm]

users:
  - default
  - name: conclave
    system: true
    shell: /usr/sbin/nologin

write_files:
  - path: /etc/conclave/conclave.json
    owner: root:conclave
    permissions: "0640"
    # Until the group exists.
    defer: true
    content: |
      {
        "secret": "SECRET_FROM_CONCLAVE_INIT",
        "peppers": ["PEPPER_FROM_CONCLAVE_INIT"],
        "storage": {"type": "redis", "host": "REDIS_HOST"},
        "listen_port": 8080,
        "control_api_port": 9696,
        "graceful_shutdown_delay_seconds": 5
      }

runcmd:
  - npm install --global https://URL_OF_YOUR_TARBALL
  - cp "$(npm root --global)/conclave/deploy/conclave.service" /etc/systemd/system/
  - systemctl enable --now conclave

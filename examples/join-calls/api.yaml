kind: api
id: profiles
path: /profiles
auth: none
routes:
  - match: GET /{id}
    plugins:
      - name: join-calls
        config: { users: "http://127.0.0.1:3000/users", orders: "http://127.0.0.1:3000/orders" }

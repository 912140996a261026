// Writes PROXY headers, from the specification and with none of the reader's code.
const SIGNATURE = Buffer.from('0d0a0d0a000d0a515549540a', 'hex');
const uint16 = (value) => Buffer.from([value >> 8, value & 0xff]);

export const v1 = (client, family = 4) =>
  `PROXY TCP${family} ${client} ${family === 4 ? '10.0.0.1' : '::1'} 4711 80\r\n`;

export const tlv = (type, value) => Buffer.concat([Buffer.from([type]), uint16(value.length), Buffer.from(value)]);

export function v2(body, { command = 0x21, protocol = 0x11 } = {}) {
  return Buffer.concat([SIGNATURE, Buffer.from([command, protocol]), uint16(body.length), body]);
}

/** `source` is 4 or 16 bytes. */
export function v2From(source, tlvs = []) {
  const body = Buffer.concat([Buffer.from(source), Buffer.alloc(source.length, 9), uint16(4711), uint16(80), ...tlvs]);
  return v2(body, { protocol: source.length === 4 ? 0x11 : 0x21 });
}

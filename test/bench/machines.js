export function benchMachines() {}

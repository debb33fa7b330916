// The addresses of generated nodes. All are locally administered, and they sort as their numbers do.

function numberedMac(prefix: string, number: number): string {
  return prefix + number.toString(16).padStart(6, '0').replace(/../g, ':$&');
}

export function switchMac(number: number): string {
  return numberedMac('02:01:00', number);
}

export function hostMac(number: number): string {
  return numberedMac('02:00:00', number);
}

export function hostIp(number: number): string {
  return `10.${number >> 16}.${(number >> 8) & 255}.${number & 255}/8`;
}

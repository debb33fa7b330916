// Arguments and flags that several commands share.
import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { type Command, Option } from 'commander';
import type { Target } from '../rpc/client.js';
import { TreeswitchError } from '../base/error.js';
import { packagePath } from '../base/package-root.js';
import type { TlsFiles } from '../rpc/tls.js';
import { FAST_PATH_MODES, type FastPathMode } from '../dataplane/config/config.js';
import { TAG_STYLES, type TagStyle } from '../wire/tag.js';

export interface SwitchOptions {
  readonly name?: string;
  readonly tag?: TagStyle;
  readonly fastPath?: FastPathMode;
}

export interface TlsOptions {
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly tlsCa?: string;
}

export interface TargetOptions extends TlsOptions {
  readonly connect?: string;
}

export const CONFIG_HELP = 'a switch file, or a number N for configs/switchN.cfg';
export const PROTOCOL_HELP =
  "pstp, stp, rstp, mstp, fabric, none, or the path of a module or a program (default: the switch file's)";

/** The course starts switches by number. Its files are looked for here first, and then in the package. */
export function configPath(argument: string): string {
  if (!/^\d+$/.test(argument)) return argument;
  const path = `configs/switch${argument}.cfg`;
  return !existsSync(path) && existsSync(packagePath(path)) ? packagePath(path) : path;
}

export function switchName(path: string, { name }: SwitchOptions): string {
  return name ?? parse(path).name;
}

export function withSwitchOptions(command: Command): Command {
  return command
    .option('--name <name>', "the switch's name (default: the file's base name)")
    .addOption(
      new Option('--tag <style>', "the tag on trunks (default: the file's, else poli)").choices(TAG_STYLES),
    )
    .addOption(
      new Option(
        '--fast-path <mode>',
        "forward known unicast in the kernel (default: the file's, else $TREESWITCH_FAST_PATH, else auto)",
      ).choices(FAST_PATH_MODES),
    );
}

export function withTlsOptions(command: Command): Command {
  return command
    .option('--tls-cert <file>', "this side's certificate, in PEM")
    .option('--tls-key <file>', 'its private key')
    .option('--tls-ca <file>', "the authority that signed the other side's certificate");
}

export function withConnectOptions(command: Command): Command {
  return withTlsOptions(
    command.option('--connect <host:port>', 'reach the dataplane over TCP, with the three --tls flags'),
  );
}

export function withTargetOptions(command: Command): Command {
  return withConnectOptions(command.argument('<name>', "the switch's name"));
}

/** Refuses a flag that can hold for one switch only. `flags` has each one's value. */
export function requireOneSwitch(count: number, flags: Record<string, string | undefined>): void {
  const flag = Object.keys(flags).find((name) => flags[name] !== undefined);
  if (flag && count > 1)
    throw new TreeswitchError(`${flag} is for one switch, and ${count} are given. Run that one by itself`);
}

/** The TCP address that `flag` gave and the files that go with it, or undefined if there are neither. */
export function tcpOf(
  flag: string,
  address: string | undefined,
  options: TlsOptions,
): { address: string; tls: TlsFiles } | undefined {
  const { tlsCert: cert, tlsKey: key, tlsCa: ca } = options;
  if (address && cert && key && ca) return { address, tls: { cert, key, ca } };
  if (address === undefined && !cert && !key && !ca) return undefined;
  throw new TreeswitchError(
    `TCP always has mutual TLS. Pass all of ${flag}, --tls-cert, --tls-key and --tls-ca`,
  );
}

export async function targetOf(name: string, options: TargetOptions): Promise<Target | string> {
  const tcp = tcpOf('--connect', options.connect, options);
  if (!tcp) return name;
  const { remoteTarget } = await import('../rpc/tls.js');
  return remoteTarget(name, tcp.address, tcp.tls);
}

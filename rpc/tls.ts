// Mutual TLS, for a controller on another machine. There is no TCP without it.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { PeerCertificate } from 'node:tls';
import { credentials, ServerCredentials } from '@grpc/grpc-js';
import type { Target } from './client.js';
import { messageOf, TreeswitchError } from '../base/error.js';

/** The paths of three PEM files. */
export interface TlsFiles {
  /** This side's certificate. */
  readonly cert: string;
  /** Its private key. */
  readonly key: string;
  /** The authority that must have signed the other side's certificate. */
  readonly ca: string;
}

export function serverCredentials(files: TlsFiles): ServerCredentials {
  const { ca, cert, key } = readTlsFiles(files);
  return ServerCredentials.createSsl(ca, [{ cert_chain: cert, private_key: key }], true);
}

/** The dataplane that listens at `host:port`. */
export function remoteTarget(name: string, address: string, files: TlsFiles): Target {
  const { ca, cert, key } = readTlsFiles(files);
  const colon = checkedAddress(address).lastIndexOf(':');
  const host = address.slice(0, colon).replace(/^\[|\]$/g, '');
  // TLS allows no IP address as a server's name. gRPC would send it, which newer versions of Node refuse.
  const byAddress = { checkServerIdentity: (_: string, { raw }: PeerCertificate) => checkAddress(host, raw) };
  return {
    name,
    address: `dns:${address}`,
    credentials: credentials.createSsl(ca, key, cert, isIP(host) ? byAddress : {}),
    tcp: {
      host,
      port: Number(address.slice(colon + 1)),
      serverName: isIP(host) ? 'treeswitch.invalid' : host,
    },
  };
}

function checkAddress(ip: string, certificate: Buffer): Error | undefined {
  if (new X509Certificate(certificate).checkIP(ip)) return undefined;
  return new Error(`its certificate has no IP:${ip} in subjectAltName`);
}

export function checkedAddress(address: string): string {
  const port = /^(?:\[[\da-f:.]+\]|[\w.-]+):(\d{1,5})$/i.exec(address)?.[1];
  if (port !== undefined && Number(port) <= 65535) return address;
  throw new TreeswitchError(
    `${JSON.stringify(address)} is no address. Write host:port, as in 127.0.0.1:6653`,
  );
}

function readTlsFiles(files: TlsFiles): Record<keyof TlsFiles, Buffer> {
  const [ca] = readPem(files.ca, 'certificate', (pem) => new X509Certificate(pem));
  const [cert, certificate] = readPem(files.cert, 'certificate', (pem) => new X509Certificate(pem));
  const [key, privateKey] = readPem(files.key, 'private key', createPrivateKey);
  if (certificate.checkPrivateKey(privateKey)) return { ca, cert, key };
  throw new TreeswitchError(
    `${files.key} is not the key of ${files.cert}. Pass the pair that was made together`,
  );
}

function readPem<T>(path: string, what: string, parse: (pem: Buffer) => T): [Buffer, T] {
  try {
    const pem = readFileSync(path);
    return [pem, parse(pem)];
  } catch (error) {
    throw new TreeswitchError(`cannot read a PEM ${what} from ${path}: ${messageOf(error)}`);
  }
}

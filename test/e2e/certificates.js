import { join } from 'node:path';
import { run } from '../support/processes.js';

const SIGNERS = { ca: '', 'other-ca': '', switch: 'ca', client: 'ca', stranger: 'other-ca' };

/** Makes those keys and certificates in `dir`. Resolves to a function that gives the --tls flags of one. */
export async function certificates(dir, altNames) {
  for (const [name, signer] of Object.entries(SIGNERS)) {
    const signing = signer
      ? ['-CA', `${signer}.pem`, '-CAkey', `${signer}.key`, '-addext', `subjectAltName=${altNames}`]
      : [];
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`;
    const { status, stderr } = await run(['openssl', ...request.split(' '), ...signing], { cwd: dir });
    if (status !== 0) throw new Error(stderr);
  }
  return (name, ca = 'ca') => [
    `--tls-cert=${join(dir, name)}.pem`,
    `--tls-key=${join(dir, name)}.key`,
    `--tls-ca=${join(dir, ca)}.pem`,
  ];
}

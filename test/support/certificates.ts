import { join } from 'node:path';
import { tempDir } from './sandbox';
import { bytesOf } from './svn';

export type Certificates = ReturnType<typeof makeCertificates>;

/** A new CA, with a server certificate for `localhost` and a client certificate in a PKCS#12 file. */
export function makeCertificates() {
  const cwd = tempDir();
  const openssl = (command: string) => bytesOf('openssl', command.split(' '), { cwd });
  const issue = (name: string, subject: string, extra: string) =>
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${subject} ` +
        `-keyout ${name}.key -out ${name}.pem ${extra}`.trim(),
    );
  const signed = '-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE';
  const clientPassword = 'certificate-s3cret';
  issue('ca', 'libsvn-test-ca', '');
  issue('server', 'localhost', `${signed} -addext subjectAltName=DNS:localhost`);
  issue('client', 'alice', signed);
  openssl(`pkcs12 -export -in client.pem -inkey client.key -out client.p12 -passout pass:${clientPassword}`);
  return {
    authority: join(cwd, 'ca.pem'),
    serverCertificate: join(cwd, 'server.pem'),
    serverKey: join(cwd, 'server.key'),
    clientCertificate: join(cwd, 'client.p12'),
    clientPassword,
  };
}

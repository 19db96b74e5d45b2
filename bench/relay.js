// Passes loopback connections on to a port, over a link with a given round trip. Prints its own port.
//   node relay.js PORT MS
const { connect, createServer } = require('node:net');

const [port, roundTrip] = process.argv.slice(2).map(Number);

function pass(from, to) {
  const later = (action) => setTimeout(action, roundTrip / 2);
  from.on('data', (chunk) => later(() => to.write(chunk)));
  from.on('close', () => later(() => to.end()));
  from.on('error', () => {});
}

const server = createServer({ noDelay: true, pauseOnConnect: true }, (client) => {
  // For TCP's own handshake.
  setTimeout(() => {
    const upstream = connect({ port, host: '127.0.0.1', noDelay: true });
    pass(client, upstream);
    pass(upstream, client);
    client.resume();
  }, roundTrip);
});
server.listen(0, '127.0.0.1', () => console.log(server.address().port));

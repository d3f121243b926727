// Talks to the daemon as an editor does to a language server. Argument: the socket's path.
const net = require("node:net");
const rpc = require("vscode-jsonrpc/node");

async function main(path) {
  const socket = net.connect(path);
  const connection = rpc.createMessageConnection(
    new rpc.SocketMessageReader(socket),
    new rpc.SocketMessageWriter(socket),
  );
  const change = new Promise((resolve) => connection.onNotification("watch.changed", resolve));
  connection.listen();
  const codeOf = (request) => request.then(JSON.stringify, (error) => error.code);

  const label = (await connection.sendRequest("label", { goal: "light" })).sets;
  const candle = "Bougie à l’ancienne";
  await connection.sendRequest("watch", { goal: "light" });
  await connection.sendRequest("add", {
    assumptions: [candle],
    statements: [{ antecedents: [candle], consequent: "light" }],
  });
  const { added } = await change;
  const missing = await codeOf(connection.sendRequest("nogoods", { kb: "absent" }));

  const source = new rpc.CancellationTokenSource();
  const endless = codeOf(connection.sendRequest("consistent", { kb: "hard" }, source.token));
  await connection.sendRequest("ping");
  source.cancel();
  console.log(JSON.stringify({ label, added, missing, cancelled: await endless }));
  socket.destroy();
}

main(process.argv[2]);

// Uses the client that the OpenRPC generator makes of rpc.discover. Arguments: a port and a token.
import { Client, HTTPTransport, RequestManager } from "@open-rpc/client-js";
import Atmsd from "./atmsd";

async function main(port: number, token: string) {
  const atmsd = new Atmsd({ transport: { type: "http", host: "127.0.0.1", port, path: "/rpc" } });
  const headers = { Authorization: `Bearer ${token}` };
  const transport = new HTTPTransport(`http://127.0.0.1:${port}/rpc`, { headers });
  atmsd.rpc = new Client(new RequestManager([transport]));

  await atmsd.assume(["Power", { literal: "Bulb", probability: 0.9 }]);
  const id: number = (await atmsd.justify(["Power", "Bulb"], "light")).id;
  const label = await atmsd.label("light");
  const sets: string[][] | undefined = label.sets;
  const complete: boolean = label.complete;
  const kbs: string[] = (await atmsd["kb.list"]()).kbs;

  // An untyped result would let these through, and the compiler would then fail.
  // @ts-expect-error
  const flat: string[] | undefined = label.sets;
  // @ts-expect-error
  const bored: boolean = label.stopped === "bored";
  // @ts-expect-error
  const withANumber = () => atmsd.label(7);

  console.log(JSON.stringify({ id, sets, complete, kbs }));
}

main(Number(process.argv[2]), process.argv[3]).catch((fault) => {
  console.error(fault);
  process.exit(1);
});

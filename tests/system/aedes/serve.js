// node serve.js HOST PORT
import { createServer } from "node:net";
import { Aedes } from "aedes";

const [host, port] = process.argv.slice(2);
const broker = await Aedes.createBroker();
createServer({ noDelay: true }, broker.handle).listen(Number(port), host);

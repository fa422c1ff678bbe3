// Finds an FTDI adapter by its USB id with node-serialport, and asks board 1 who it is.
import { SerialPort } from 'serialport';

const found = (await SerialPort.list()).find((port) => port.vendorId === '0403' && port.productId === '6001');
if (!found) throw new Error('no adapter');
process.argv[2] = found.path;
await import('./ask.js');

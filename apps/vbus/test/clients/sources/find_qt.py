"""Finds an FTDI adapter by its USB id with Qt, and asks board 1 who it is. Usage: find_qt.py PyQt5|PyQt6"""
import sys
from importlib import import_module

core = import_module(f"{sys.argv[1]}.QtCore")
serial = import_module(f"{sys.argv[1]}.QtSerialPort")

application = core.QCoreApplication([])
listed = serial.QSerialPortInfo.availablePorts()
found = [info for info in listed if (info.vendorIdentifier(), info.productIdentifier()) == (0x0403, 0x6001)]
if not found:
    sys.exit("no adapter")
port = serial.QSerialPort(found[0])
assert port.open(core.QIODevice.OpenModeFlag.ReadWrite), port.errorString()
assert port.setDataTerminalReady(False) and port.setRequestToSend(True), port.errorString()
assert port.isRequestToSend() and not port.isDataTerminalReady()
port.write(b"/1&\r")
while not port.canReadLine():
    assert port.waitForReadyRead(20_000), port.errorString()
print(bytes(port.readLine())[4:-3].decode())
port.close()

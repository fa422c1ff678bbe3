"""Asks board 1 who it is with Qt, on a port from Qt's own list. Usage: ask_qt.py NAME"""
import sys

from PyQt5.QtCore import QCoreApplication, QIODevice
from PyQt5.QtSerialPort import QSerialPort, QSerialPortInfo

application = QCoreApplication([])
listed = {info.portName(): info for info in QSerialPortInfo.availablePorts()}
port = QSerialPort(listed[sys.argv[1]])
assert port.open(QIODevice.ReadWrite), port.errorString()
assert port.setDataTerminalReady(False) and port.setRequestToSend(True), port.errorString()
assert port.isRequestToSend() and not port.isDataTerminalReady()
port.write(b"/1&\r")
while not port.canReadLine():
    assert port.waitForReadyRead(20_000), port.errorString()
print(bytes(port.readLine())[4:-3].decode())
port.close()

"""Qt's event loop, timers and serial port. Usage: move_qt.py PORT"""
import sys

from PyQt5.QtCore import QCoreApplication, QElapsedTimer, QEventLoop, QIODevice, Qt, QTimer
from PyQt5.QtSerialPort import QSerialPort

application = QCoreApplication([])
port = QSerialPort(sys.argv[1])
assert port.open(QIODevice.ReadWrite), port.errorString()
loop, timer, clock = QEventLoop(), QTimer(singleShot=True, timerType=Qt.PreciseTimer), QElapsedTimer()
timer.timeout.connect(loop.quit)
port.readyRead.connect(lambda: port.canReadLine() and loop.quit())


def wait(milliseconds):
    timer.start(milliseconds)
    loop.exec_()
    timer.stop()


def ask(command):
    port.write(command)
    wait(1000)
    return bytes(port.readLine())


assert ask(b"/1V1000A600000R\r")
clock.start()
polls = 1
while not ask(b"/1Q\r")[3] & 0x20:
    polls += 1
    wait(500)
moved = clock.restart()
assert not ask(b"/2Q\r")
print(moved / 1000, polls, clock.elapsed() / 1000)

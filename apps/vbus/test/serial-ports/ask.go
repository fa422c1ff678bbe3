// `ask PORT [7E1]` finds a port in the list, reads its modem lines, and asks a board for its position.
package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	serial "github.com/albenik/go-serial"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	name := os.Args[1]
	options := []serial.Option{serial.WithBaudrate(9600), serial.WithReadTimeout(20_000)}
	if len(os.Args) > 2 {
		options = append(options, serial.WithDataBits(7), serial.WithParity(serial.EvenParity), serial.WithReadTimeout(300))
	}
	// Listing opens every /dev/ttyS*, and the machine's own are hidden only from a run that has an alias.
	if strings.HasPrefix(name, "/dev/ttyUSB") {
		for _, listed := range must(serial.GetPortsList()) {
			if listed == name {
				fmt.Println("listed")
			}
		}
	}
	fmt.Println("device", must(os.Stat(name)).Mode()&os.ModeCharDevice != 0)
	for _, link := range must(filepath.Glob("/dev/serial/by-id/*" + os.Getenv("SERIAL") + "*")) {
		fmt.Println("by id", must(filepath.EvalSymlinks(link)))
	}

	port := must(serial.Open(name, options...))
	if lines, err := port.GetModemStatusBits(); err != nil {
		fmt.Println("no modem lines")
	} else {
		fmt.Println("CTS", lines.CTS)
	}
	must(port.Write([]byte("/1?0\r")))
	reply := make([]byte, 8)
	fmt.Printf("%q\n", reply[:must(port.Read(reply))])
}

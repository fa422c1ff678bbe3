// Finds an FTDI adapter by its USB id from Go, and asks board 1 who it is.
package main

import (
	"fmt"
	"log"

	serial "github.com/albenik/go-serial/v2"
	"github.com/albenik/go-serial/v2/enumerator"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	for _, listed := range must(enumerator.GetDetailedPortsList()) {
		if listed.VID != "0403" || listed.PID != "6001" {
			continue
		}
		port := must(serial.Open(listed.Name, serial.WithBaudrate(9600), serial.WithReadTimeout(20_000)))
		must(port.Write([]byte("/1&\r")))
		var reply []byte
		for one := make([]byte, 1); one[0] != '\n'; reply = append(reply, one[0]) {
			if must(port.Read(one)) == 0 {
				log.Fatal("no reply")
			}
		}
		fmt.Println(string(reply[4 : len(reply)-3]))
		return
	}
	log.Fatal("no adapter")
}

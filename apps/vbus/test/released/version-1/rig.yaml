version: 1
state: state
buses:
  - name: gantry
    link: ./ttyGantry
    timing: byte
    halfDuplex: true
    tcp: 0
    rfc2217: 127.0.0.1:0
    devices:
      - id: x
        model: ezhr17en
        address: 1
        firmware: EZHR17EN AllMotion V7.21
        daughterCard: stepper
        axes:
          - { start: 4000, lower: 10, upper: 200000, stops: [-3000, 203000], stepsPerCount: 51200/4000 }
          - { lower: null, sensors: active-low, stepsPerTurn: 400 }
      - { id: pump, model: pmc005b4, address: 2, interface: usb, faults: [{ kind: jam, axis: 3 }] }
    faults:
      - { kind: lost-reply, device: x, match: "?V", count: 1 }
  - { name: card, tcp: 0, devices: [{ model: kta290, address: 5 }] }
  - { name: lens, timing: instant, tcp: 0, devices: [{ model: gen2, subclass: five-phase }] }

buses:
  - name: scope
    devices:
      - id: stage
        model: ezhr17en
        axes:
          - name: focus
            unit: mm
            perTurn: 0.5
            start: 1
            upper: 10
            stops: [-0.5, 10.5]
            backlash: 0.02
            motor: { maxRpm: 600, maxRpmPerSecond: 12000 }
wires:
  # The camera's measure of sharpness, in volts, which peaks with the stage at 4.2 mm.
  - from: stage.axis1
    to: stage.switch1
    points: [[2.5, 0.1], [3.6, 0.5], [4, 1.8], [4.2, 3], [4.4, 1.8], [4.8, 0.5], [6, 0.1]]

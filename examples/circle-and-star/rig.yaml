# A pen plotter on an EZQUAD SERVO. Axes 1 and 2 are X and Y, and the drivers lower the pen.
buses:
  - name: plotter
    devices:
      - id: plotter
        model: ezquad-servo
        address: 1
        # The programs set f1, for home switches that are normally open.
        axes:
          - { sensors: active-low, stops: [-2000, 70000] }
          - { sensors: active-low, stops: [-2000, 70000] }

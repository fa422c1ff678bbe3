buses:
  - name: stage
    devices:
      - id: x
        model: ezhr17en
        address: 1
        axes:
          - start: 5000 # The home flag is at 0, and the board does not know how far away it is.

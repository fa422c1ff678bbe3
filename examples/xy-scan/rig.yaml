buses:
  - name: stage
    devices:
      - { id: x, model: ezhr17en, address: 1 }
      - { id: y, model: ezhr17en, address: 2 }

buses:
  - name: stage
    devices:
      - { id: x, model: ezhr17en, axes: [{ start: 0 }] }

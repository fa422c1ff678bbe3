models: [./filter-wheel.js]
buses:
  - name: wheel
    devices:
      - model: filter-wheel

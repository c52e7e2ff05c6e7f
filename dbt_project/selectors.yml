# A refresh builds `inputs`, fits the methods, then builds `results`. Every node is in exactly one of the two.
selectors:
  - name: results
    description: The marts, whatever reads the estimates, and every test that reads one of those.
    definition:
      union:
        - method: source
          value: estimates
          children: true
        - method: fqn
          value: undercount.marts
          children: true

  - name: inputs
    description: Everything else, which is what the methods read.
    definition:
      union:
        - method: fqn
          value: "*"
        - method: source
          value: "*"
        - exclude:
            - method: selector
              value: results

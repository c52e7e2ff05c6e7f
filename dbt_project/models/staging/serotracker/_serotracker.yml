models:
  - name: stg_serotracker__estimates
    description: >
      One row per primary estimate, under a name of its own, but for those that end after `through_date`.
      Empty without --world.

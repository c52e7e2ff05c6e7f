models:
  - name: regions
    description: >-
      One row per region: the US states, DC, the territories, the nation, with --counties the counties, and with
      --world every country and WORLD; or else the user's own regions.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: name
        description: The region's name, or its code when the name is unknown.
      - name: parent
        description: >-
          The total that the region counts towards: US for the 50 states and DC, a county's state, WORLD for a
          country or territory, or the user's.
      - name: population
        description: >-
          Residents in July 2019, or in the nearest year that the population file has. A country has the UN's
          figure for 2020. Null when unknown.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - name: fips
        description: The FIPS code of a US state, territory or county, or 00 for the nation. Null elsewhere.
      - name: level
        description: >-
          world, nation (any country or territory outside the US too), state (which takes in DC and the US territories),
          county, or other (such as a ship in the WHO's file). Null for the user's own regions.
      - name: note
        description: What is unusual about a county's data, such as having no reports of its own. Otherwise null.
      - name: income_group
        description: A country's group by the World Bank, such as Lower middle income. Null where it has none, or without --world.

  - name: surveys
    description: >-
      One row per region, prevalence survey and kind of test: the user's surveys, and the built-in ones unless
      the user's replace them. A survey of only some ages is in surveys_by_age instead.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: survey
        description: The survey's name.
      - name: kind
        description: viral (infected at the time) or antibody (infected earlier).
      - name: start_date
        description: The first day of sampling.
      - name: end_date
        description: The last day of sampling.
      - name: positive_share
        description: The survey's estimate of the share of the population that is positive, from 0 to 1.
      - name: sample_size
        description: People tested or, for a fitted survey that gives none, the size that its interval implies.
      - {name: positive_share_lower, description: '{{ doc("lower") }}'}
      - {name: positive_share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: is_fitted
        description: >-
          True when the methods are meant to fit the survey. False when it is only for comparison, when vaccines
          could explain it, or when it repeats one of the CDC's results.
      - name: citation
        description: Where the survey was published.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - name: series
        description: >-
          The surveys that joint takes to share one bias: the user's name for them or else own_surveys, and
          small_surveys for the published ones. A name that a built-in series has gets own_ before it.
      - name: is_random_sample
        description: True when people were drawn at random from the population.
      - name: is_adults_only
        description: True when only adults were tested, as given or as its age groups show. Null when not known.
      - name: antibody_target
        description: spike, nucleocapsid, both or neutralising. Null when not known, and for a viral survey.
      - name: could_be_from_vaccines
        description: >-
          True when it measures an antibody that vaccines give, after enough people may have been vaccinated to
          matter. No method is then fitted to it, checked against it or scored on it.
      - name: left_out_reason
        description: Why joint does not fit the survey. Null when it does.
      - name: is_pooled
        description: >-
          True when the survey was given only by age. Its groups are then weighted by the region's people, or by
          their samples if its ages are unknown, and sample_size is that of a simple random sample as precise.

  - name: sources
    description: >-
      One row per input file loaded, with where it came from. Null means not known.
    columns:
      - name: source
        description: The name of the input, such as covid_tracking.
      - name: table_name
        description: The raw table that the file was loaded into.
      - name: file_name
        description: The file's name.
      - name: publisher
        description: Who publishes the data.
      - name: licence
        description: The terms on which the publisher offers the data.
      - name: address
        description: Where the publisher serves the file.
      - name: sha256
        description: The SHA-256 checksum of the file, in hexadecimal.
      - name: size_bytes
        description: The size of the file.
      - name: row_count
        description: Rows loaded from the file.
      - name: loaded_at
        description: When the file was loaded.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: joint_sources
    description: >-
      One row per region, stream and unbroken run of weeks that one source supplies to joint for one reason. In other weeks a
      count is unknown, and tests and vaccinations are filled in.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: stream
        description: One of those in `streams`, or tests or vaccinations. For wastewater, a week is one with a sample.
      - name: source
        description: The input, as named in marts.sources.
      - name: first_week_ending
        description: The Saturday that ends the run's first week.
      - name: last_week_ending
        description: The Saturday that ends its last week. Vaccinations count from two weeks after their date.
      - name: weeks
        description: Weeks in the run.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - name: reason
        description: >-
          Why this source, where two disagree; source_comparisons has their counts. Null where it is simply the first
          in the usual order with a usable count.

  - name: streams
    description: >-
      One row per stream of reports that the joint model can read, whether or not any region has it.
    columns:
      - {name: stream, description: 'Its name in other marts, in settings and in your own reports.'}
      - {name: position, description: 'The order in which to show the streams, from 1.'}
      - {name: label, description: 'Its name in words, for a title.'}
      - {name: unit, description: 'What a report holds, such as hospital admissions. Its share is these per infection.'}
      - name: share_name
        description: The name of its share. joint_shares has every count's, and infections_weekly a column for some.
      - {name: share_label, description: 'Its share in words, for a title.'}
      - {name: likelihood, description: How the joint model takes its reports to scatter about their mean.}
      - name: bounds_infections
        description: True when each event is one infection, so that a week's infections are never fewer.
      - {name: delay_days, description: 'The mean days from infection that are assumed, before fitting.'}
      - {name: prior_share, description: 'The share that is expected before fitting, in late 2020 at typical ages.'}
      - {name: is_count, description: 'False for a share of visits or a concentration, which cannot be added up.'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

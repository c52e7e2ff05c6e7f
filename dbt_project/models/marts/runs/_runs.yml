sources:
  - name: meta
    description: The record of each refresh.
    tables:
      - {name: runs, description: One row per refresh.}
      - {name: run_files, description: One row per published run and file.}
      - {name: failed_downloads, description: One row per published run and file that it could not download.}
      - {name: run_summaries, description: 'One row per published run, method, region and quantity.'}
      - {name: run_changes, description: 'One row per published run that dropped, replaced or revised anything.'}
      - {name: past_answers, description: 'The rows of answers, less the counties, under each run that changed them.'}

models:
  - name: answers_history
    description: >-
      One row per run, region and week: answers as that run published them. It has no counties, and no run that
      changed no answer; a country has rows only under the runs that changed its own. `undercount estimate --run` gives the whole row, with its caveat.
    data_tests:
      - one_row_per:
          arguments: {columns: [run_id, region, week_ending]}
    columns:
      - name: run_id
        description: The refresh that published the row, as in marts.runs.
      - {name: region, description: '{{ doc("region") }}'}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - {name: method, description: '{{ doc("method") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - {name: ever_infected_share, description: '{{ doc("ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - name: fitted_run_id
        description: &fitted_run_id The run that made these estimates; an earlier one if they were kept.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: runs
    description: >-
      One row per refresh. One that did not publish appears once a later one has; until then
      `undercount status` lists it.
    data_tests:
      - one_row_per:
          arguments: {columns: [run_id]}
    columns:
      - name: run_id
        description: &run_id The refresh's number, counted from 1 in this warehouse.
      - name: started_at
        description: When it began, in UTC.
      - name: finished_at
        description: When its fits ended or it failed, in UTC. Null if it was killed.
      - name: outcome
        description: published, failed, stopped (by Ctrl-C) or killed.
      - name: message
        description: The error that ended a failed run, or the fits that failed in one that published. Null if all went well.
      - name: preset
        description: default or paper.
      - name: seed
        description: The seed of all its random numbers.
      - name: settings
        description: Every setting in force, as JSON.
      - name: versions
        description: The versions of undercount, Python and the main libraries, as JSON.
      - name: is_simulated
        description: True if it ran on simulated data. Null if it did not publish.
      - name: download_failures
        description: >-
          Each file that it could not download, why, and whether it used a cached copy, kept the warehouse's
          or went without. Null if there was none.
      - name: changes
        description: What it dropped or replaced, and how far it revised the answers. Null if it had nothing to say.

  - name: run_sources
    description: One row per published run and file that was in the warehouse after it.
    columns:
      - {name: run_id, description: *run_id}
      - name: source
        description: The source's name.
      - name: file_name
        description: The file's name within the source's folder.
      - name: sha256
        description: The checksum of the file's bytes.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: run_summaries
    description: >-
      One row per published run, method and region: region_summary as that run left it. Join two runs to see
      what changed. The methods count over different spans; see marts.methods.
    columns:
      - {name: run_id, description: *run_id}
      - {name: method, description: '{{ doc("method") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: fitted_run_id, description: *fitted_run_id}
      - name: as_of
        description: The last day that the estimates cover.
      - name: cumulative_infections
        description: Infections up to as_of.
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - name: ever_infected_share
        description: The share of people ever infected.
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - name: ifr
        description: Deaths per infection.
      - {name: ifr_lower, description: '{{ doc("lower") }}'}
      - {name: ifr_upper, description: '{{ doc("upper") }}'}
      - name: undercount_factor
        description: Infections per reported case.
      - {name: undercount_factor_lower, description: '{{ doc("lower") }}'}
      - {name: undercount_factor_upper, description: '{{ doc("upper") }}'}
      - name: detected_share
        description: Reported cases per infection.
      - {name: detected_share_lower, description: '{{ doc("lower") }}'}
      - {name: detected_share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

undercount:
  target: warehouse
  outputs:
    warehouse:
      type: duckdb
      path: "{{ env_var('UNDERCOUNT_DBT_DATABASE') }}"
      # DuckDB already spreads each query over the cores.
      threads: 1
      config_options:
        autoinstall_known_extensions: false

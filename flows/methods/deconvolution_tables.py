"""The tables that the deconvolution method stores, and the SQL that reads its inputs."""

from flows.methods import bases, regions
from flows.methods.base import bounded, doubles

DELAY_QUERIES = {
    "regional_delays": "from intermediate.int_delay_windows where not is_national",
    "national_delays": "from intermediate.int_delay_windows where is_national",
    "fallback_delays": "from intermediate.int_delay_fallbacks",
}
QUERIES = {
    **DELAY_QUERIES,
    **regions.QUERIES,
    "regions": """
        with nearest_to_2020 as (
            select region, population
            from staging.stg_census__populations
            qualify row_number() over (partition by region order by abs(year - 2020), vintage desc, year) = 1
        ),
        -- The published figures describe the real states, not simulated or other places of the same code.
        ascertained as (
            select region, ascertainment
            from seeds.starting_ascertainment, staging.stg_run__settings
            where not is_simulated and not has_own_regions
        )
        select
            region,
            parent,
            coalesce(nearest_to_2020.population, int_regions.population) as population,
            ascertainment
        from intermediate.int_regions
        left join nearest_to_2020 using (region)
        left join ascertained using (region)
        order by region
    """,
    "reinfections": """
        select date, reinfection_share
        from seeds.reinfection_shares, staging.stg_run__settings
        where not is_simulated and not has_own_regions
        order by date
    """,
    "incubation": "select variant, gamma_shape, gamma_scale from seeds.incubation_periods order by variant",
    "emergence": """
        select variant, emergence_date
        from seeds.variant_emergence, staging.stg_run__settings
        where not is_simulated
        order by variant
    """,
    "cases": "select region, report_date as date, new_cases from intermediate.int_case_counts order by all",
    "surveys": """
        select region, survey, date, positive_share, sample_size
        from intermediate.int_antibody_observations
        union all
        -- The model has room for two series. Where the CDC fills neither, the user's surveys are the first.
        select region, 'commercial', survey_date, positive_share, sample_size
        from intermediate.int_surveys
        anti join intermediate.int_antibody_observations using (region)
        cross join staging.stg_run__settings
        where kind = 'antibody' and is_fitted and not is_published
            and (through_date is null or end_date <= through_date)
        order by all
    """,
    bases.SURVEYS: """
        select region, 'antibody' as kind, date as survey_date, false as is_random_sample
        from intermediate.int_antibody_observations
        union all
        select region, kind, survey_date, is_random_sample
        from intermediate.int_surveys
        anti join intermediate.int_antibody_observations using (region)
        where kind = 'antibody' and is_fitted and not is_published
        order by all
    """,
    "sequences": "select region, date, variant, sequences from intermediate.int_variant_counts order by all",
    "admissions": "select region, date, admissions from intermediate.int_admissions order by all",
}


def _estimates(name: str) -> dict[str, str]:
    return bounded(name) | doubles("interval_level")


TABLES = {
    "delays": {
        "date": "date",
        "delay": "varchar",
        "basis": "varchar",
        "line_list_weight": "double",
        "region_rows": "bigint",
        "national_rows": "bigint",
        **doubles("region_weight", "mean_days", "sd_days", "gamma_shape", "gamma_scale"),
        "first_delay_days": "integer",
        "probabilities": "float[]",
    },
    "days": {
        "date": "date",
        **doubles("reported_cases", "cases_by_specimen_date", "cases_by_onset_date", "deconvolved_cases"),
        **_estimates("infections"),
        **doubles("infections_lower_80", "infections_upper_80", "infections_lower_50", "infections_upper_50"),
        "is_extrapolated": "boolean",
    },
    "ratios": {
        "date": "date",
        **_estimates("infections_per_case"),
        "infections_per_case_variance": "double",
        "is_extrapolated": "boolean",
    },
    "seroprevalence": {
        "date": "date",
        **doubles("commercial_positive_share", "donor_positive_share"),
        **_estimates("seroprevalence"),
    },
    "variants": {"date": "date", "variant": "varchar", **doubles("sequence_share", "infection_share")},
    "eras": {
        "variant": "varchar",
        "first_date": "date",
        "last_date": "date",
        "days": "integer",
        "extrapolated_days": "integer",
        "reported_cases": "double",
        **_estimates("infections"),
    },
    "correlations": {"signal": "varchar", "lag_days": "integer", "correlation": "double", "days": "integer"},
    "hospitalisation": {
        "date": "date",
        "lag_days": "integer",
        **dict.fromkeys(["ihr", "ihr_lower", "ihr_upper", "chr"], "float"),
        "interval_level": "double",
    },
    "parameters": {
        **doubles("retention", "seroprevalence_variance", "ratio_variance_factor", "observation_variance"),
        "has_converged": "boolean",
        "pooled_regions": "integer",
        "ascertainment": "double",
        "survey_weeks": "integer",
        "survey_weights": "varchar",
        "ratio_beyond_surveys": "varchar",
        "solves": "integer",
        "fallbacks": "integer",
    },
}

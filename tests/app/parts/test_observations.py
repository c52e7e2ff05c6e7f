import duckdb

from app.parts import observations


def test_a_totals_reports_count_each_place_once_at_any_depth(monkeypatch):
    with duckdb.connect() as connection:
        connection.execute(
            """
            create schema marts;
            create table marts.regions as
            from (values ('P', 'W'), ('Q', 'W'), ('a', 'P'), ('b', 'P'), ('c', 'Q')) as _ (region, parent);
            create table marts.reports_daily as
            select *, 'reports' as source, date '2021-01-01' as date
            from (values ('a', 1), ('b', 2), ('Q', 40), ('c', 30)) as _ (region, new_cases)
            """
        )
        monkeypatch.setattr(observations, "query", lambda sql, *values: connection.execute(sql, values).df())
        assert [observations.reports(each, "cases")["reported"].item() for each in "WPQc"] == [43, 3, 40, 30]


def test_a_survey_that_vaccines_could_explain_is_not_drawn_beside_infections(monkeypatch):
    with duckdb.connect() as connection:
        connection.execute(
            """
            create schema marts;
            create table marts.surveys as
            select
                *, 'OH' as region, 'antibody' as kind, date '2021-05-01' as start_date,
                start_date as end_date, 0.2 as positive_share, 0.95 as interval_level, 900 as sample_size
            from (values ('Spike', true), ('Nucleocapsid', false)) as _ (survey, could_be_from_vaccines);
            create table marts.antibody_surveys as select *, start_date as date from marts.surveys limit 0
            """
        )
        monkeypatch.setattr(observations, "query", lambda sql, *values: connection.execute(sql, values).df())
        monkeypatch.setattr(observations, "has", lambda mart, column=None: mart == "surveys")
        assert observations.antibody_surveys("OH")["survey"].tolist() == ["Nucleocapsid"]

from pathlib import Path

from tests.processes import python

SCRIPT = Path(__file__).parents[1] / "examples" / "weekly_brief.py"


def test_the_brief_gives_the_marts_latest_figures_and_marks_simulated_data(demo_warehouse, query):
    [(week, infections, caveat, month, forecast)] = query(
        demo_warehouse,
        """
        select
            week_ending, infections, caveat, sum(infections) over (order by week_ending rows 3 preceding),
            (select value from forecasts
                where (region, stream, horizon, quantile_level) = ('OH', 'admissions', 3, 0.5))
        from answers where region = 'OH' order by week_ending desc limit 1
        """,
    )
    text = python(SCRIPT, "ohio", "--warehouse", demo_warehouse).stdout
    assert text.startswith(f"# Ohio, week ending {week} (simulated data)") and caveat in text
    for label, value in (
        ("New infections", infections),
        ("The last 4 weeks", month),
        ("Admissions", forecast),
    ):
        [line] = [line for line in text.splitlines() if line.startswith(f"- {label}")]
        assert f": {float(f'{value:.2g}'):,.0f} (" in line

"""The fits that were skipped, failed or carry a warning, in a bounded number of lines."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import duckdb

from undercount._answers import warehouse
from undercount._answers.places import read_places

LISTED_REGIONS = 8
LONGEST_EXAMPLE = 240


@dataclass(frozen=True)
class Shortfall:
    status: str
    method: str
    region: str | None
    reason: str
    failed_check: str | None

    @property
    def kind(self) -> str:
        """The same for fits that fell short in the same way, whatever their figures."""
        return self.failed_check or re.sub(r"[\d,.%-]+", "", self.reason)


def _read(connection: duckdb.DuckDBPyConnection) -> list[Shortfall]:
    """The gravest first. A run of a few regions has no nation to project, which needs no remark."""
    # The check with which the reason opens.
    failed_check = """(
        select arg_min(check_name, (coalesce(nullif(instr(fits.reason, detail), 0), 1e9), check_name))
        from marts.fit_checks as checks
        where checks.method = fits.method and checks.region = fits.region and not passed
    )"""
    rows = connection.execute(
        f"""
        from (
            select
                status, method, region, coalesce(reason, ''),
                {failed_check if warehouse.has_mart(connection, "fit_checks") else "null"}
            from marts.fit_diagnostics as fits where status <> 'ok'
            union all
            select status, 'projection', scenario, coalesce(reason, ''), null from marts.projection_summary
            where status in ('skipped', 'failed') and region in (select region from marts.region_summary)
        )
        -- Counties, whose codes are figures, follow their states.
        order by status, method, regexp_full_match(region, '[0-9]+'), region
        """
    ).fetchall()
    return [Shortfall(*row) for row in rows]


def _grouped(fits: Sequence[Shortfall], key: Callable[[Shortfall], str]) -> list[list[Shortfall]]:
    groups = defaultdict(list)
    for fit in fits:
        groups[fit.status, fit.method, key(fit)].append(fit)
    return list(groups.values())


def _line(group: Sequence[Shortfall], reason: str) -> str:
    regions = [fit.region for fit in group if fit.region]
    more = f" and {len(regions) - LISTED_REGIONS:,} more" if len(regions) > LISTED_REGIONS else ""
    where = f" ({', '.join(regions[:LISTED_REGIONS])}{more})" if regions else ""
    return f"{group[0].status}: {group[0].method}{where}: {reason}"


def lines(connection: duckdb.DuckDBPyConnection, most: int) -> Iterator[str]:
    """A line for each reason. With over ``most`` reasons, an example of each of the commonest kinds.

    Countries come last, so that they crowd out no state.
    """
    places = read_places(connection).values() if warehouse.has_mart(connection, "regions") else ()
    countries = {place.region for place in places if place.is_abroad}
    fits = sorted(_read(connection), key=lambda fit: fit.region in countries)
    if len(groups := _grouped(fits, lambda fit: fit.reason)) <= most:
        yield from (_line(group, group[0].reason) for group in groups)
        return
    groups = _grouped(fits, lambda fit: fit.kind)
    groups.sort(key=lambda group: (group[0].status != "failed", group[0].region in countries, -len(group)))
    for group in groups[:most]:
        example = textwrap.shorten(group[0].reason, LONGEST_EXAMPLE, placeholder=" ...")
        differ = len({fit.reason for fit in group}) > 1
        yield _line(group, f"{group[0].region}, for example: {example}" if differ else example)
    others = sum(map(len, groups[most:]))
    unlisted = f", {others:,} of them in other ways" if others else ""
    yield f"{len(fits):,} fits fell short{unlisted}. marts.fit_diagnostics has every reason."

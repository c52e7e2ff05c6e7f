"""Which files the settings give for each source, and which regions those files are about."""

import dataclasses
from pathlib import Path

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.settings import Settings
from flows.sources import Source, regions, reports
from flows.sources.reports import Reports


def paths_of(source: Source, settings: Settings) -> list[Path]:
    """A file named with --source takes the place of its like in the folder; a named folder, of them all."""
    named = settings.sources.get(source.name)
    if named and named.is_dir():
        return source.files_at(named)
    has_several_files = len(source.addresses) > 1
    if named and not has_several_files:
        return [named]
    paths = source.find(settings.data / source.name) if settings.data else []
    return [*(path for path in paths if path != named), named] if named else paths


def read_options(settings: Settings) -> ReadOptions:
    """The settings' options, with the user's own regions if there is a file of them."""
    options = settings.read_options
    for path in paths_of(regions.SOURCE, settings):
        return dataclasses.replace(options, regions=regions.listed(regions.SOURCE.read(path, options).rows))
    return options


def with_reports(settings: Settings, wanted: tuple[str, ...] = ()) -> tuple[ReadOptions, Reports | None]:
    """Without a file of regions the reports are read first, since they may define the regions."""
    options, paths = read_options(settings), paths_of(reports.SOURCE, settings)
    if options.regions or not paths:
        return options, None
    own = _all_regions(paths, dataclasses.replace(options, wanted=wanted))
    if own.regions is None:
        return options, own
    if own.regions["population"].isna().all():
        raise UserError(
            f"{paths[0]}: its regions, such as {own.regions['name'][0]}, {regions.NO_POPULATIONS}"
        )
    return dataclasses.replace(options, regions=regions.listed(own.regions)), own


def _all_regions(paths: list[Path], options: ReadOptions) -> Reports:
    """The joint model fits regions together, so reading only the wanted would change their numbers."""
    try:
        return reports.read_together(paths, dataclasses.replace(options, keeps_others=True))
    except UserError as error:
        if not options.wanted:
            raise
        some = reports.read_together(paths, options)
        note = (
            "Only the regions in --regions are read, so the joint model cannot learn from the rest, and its "
            f"numbers differ from those of the whole file. The whole was refused: {error}"
        )
        return dataclasses.replace(some, notes=(*some.notes, note))


def has_own_regions(settings: Settings) -> bool:
    """Whether the files named with --source are about other places than US states."""
    if regions.SOURCE.name in settings.sources:
        return True
    paths = paths_of(reports.SOURCE, settings)
    options = dataclasses.replace(settings.read_options, wanted=settings.regions)
    return bool(paths) and reports.names_own_regions(paths, options)


def table_from(own: Reports | None, source: Source) -> Reports | None:
    """What the reports that were read first give for a source."""
    if own and own.regions is not None and source is regions.SOURCE:
        files = {path: (len(own.regions), publisher) for path, (_, publisher) in own.files.items()}
        return Reports(regions.TABLE, own.regions, files=files)
    return own if source is reports.SOURCE else None

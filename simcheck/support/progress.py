"""A progress bar on stderr."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(total: float | None, shown: bool) -> Iterator[Callable[[str, float], None]]:
    """Give a function that takes a label and the amount of work just done.

    A spinner and the time so far move between its calls too. With no `total` there is no bar.
    """
    if not shown:
        yield lambda label, amount: None
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    console = Console(stderr=True)
    spinner_name = "line" if console.options.ascii_only else "dots"
    columns = [progress.SpinnerColumn(spinner_name), progress.TimeElapsedColumn()]
    if total is not None:
        columns += [
            progress.BarColumn(15),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            progress.TextColumn("left"),
        ]
    what_is_left = Column(no_wrap=True, ratio=1)  # so a long label is cut, and nothing else
    bar = progress.Progress(
        *columns,
        progress.TextColumn("{task.description}", markup=False, table_column=what_is_left),
        console=console,
        expand=True,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    task = bar.add_task("starting", total=total)
    with bar:
        yield lambda label, amount: bar.update(task, description=label, advance=amount)


@contextmanager
def spinner(label: str, shown: bool) -> Iterator[None]:
    """Show that work of unknown length goes on."""
    with progress_bar(None, shown) as advance:
        advance(label, 0)
        yield

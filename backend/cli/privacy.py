"""`cloe erase`."""

import click

from backend.cli.base import Failure, cloe, company

KINDS = ("contact", "driver", "user", "customer", "subcontractor")


@cloe.command()
@click.argument("kind", type=click.Choice(KINDS))
@click.argument("who")
@click.option("--dry-run", is_flag=True, help="Say what would go, and change nothing.")
@click.option("--yes", is_flag=True, help="Do not ask first.")
@company()
def erase(kind: str, who: str, dry_run: bool, yes: bool) -> None:
    """Erase one person's details, leaving invoices whole.

    WHO is their name. A contact (a site contact or a signer) is also found by phone or e-mail.
    """
    from backend.privacy import erasing

    form = erasing.ErasureForm.model_validate({"kind": kind, "who": who})
    found = erasing.preview_erasure(form, by=None)
    if not found.goes:
        click.echo("Nothing of theirs is stored.")
        return
    for heading, lines in (("Goes:", found.goes), ("Stays:", found.stays)):
        click.echo("\n  ".join([heading, *map(str, lines)]))
    if found.obstacles:
        raise Failure("\n".join(map(str, found.obstacles)))
    if dry_run:
        click.echo("Nothing was changed.")
        return
    if not (yes or _agrees()):
        raise Failure("Nothing was erased. Answer y, or give --yes.")
    erasing.erase(form, by=None)
    click.echo("Erased.")


def _agrees() -> bool:
    try:
        return click.confirm("This cannot be undone. Erase?")
    except click.Abort:
        return False

"""The codes under which the station catalogues, and has catalogued."""

from archive.programs.models import RememberedFact
from archive.programs.station_settings import agency

# Its value lists each code that the catalog has been filled under, the latest last.
AGENCIES = "agencies"


def own_agencies() -> set[str]:
    """Return the station's code and each earlier one. A record with any of them is ours."""
    remembered = RememberedFact.objects.filter(name=AGENCIES).values_list("value", flat=True)
    return {agency(), *(remembered.first() or [])}

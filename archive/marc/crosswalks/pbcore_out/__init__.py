"""One of our records as a PBCore 2.1 description."""

from lxml import etree

from archive.marc.crosswalks.conversion import Step
from archive.marc.crosswalks.pbcore_out import description, instantiations, parts
from archive.marc.crosswalks.pbcore_out.outgoing import OutgoingPbcore

# They run in the order in which the schema wants their elements. That puts the instantiations,
# which take the 307s that name a format, before the notes.
STEPS: list[Step[OutgoingPbcore]] = [
    Step(
        description.convert_type_and_dates,
        ours="960 $c; 210 $d; 961",
        theirs="pbcoreAssetDate: created; published; broadcast",
    ),
    Step(
        description.convert_identifiers, ours="001; 010, 015, 016, 035", theirs="pbcoreIdentifier"
    ),
    Step(
        description.convert_titles,
        ours="200 $a; $e; $i; 200 $d, 5xx; 225, 461, 960 $e; 960 $i, 200 $h",
        theirs="pbcoreTitle: Title; Subtitle; Episode; Alternative; Series; Episode Number",
    ),
    Step(
        description.convert_content,
        ours="6xx; 330; 960 $a $b, 608",
        theirs="pbcoreSubject; pbcoreDescription; pbcoreGenre",
    ),
    Step(parts.convert_hosts, ours="463", theirs="pbcoreRelation: Is Part Of"),
    Step(
        description.convert_coverage,
        ours="210 $i; 333",
        theirs="pbcoreCoverage, Spatial; pbcoreAudienceLevel",
    ),
    Step(
        description.convert_names,
        ours="7x0, 7x1; 7x2; 210 $c",
        theirs="pbcoreCreator; pbcoreContributor; pbcorePublisher",
    ),
    Step(description.convert_rights, ours="965 $a $b", theirs="pbcoreRightsSummary"),
    Step(
        instantiations.convert_instantiations,
        ours="115, 195, 307, 205, 905, 960 $d, 101; copies and files",
        theirs="pbcoreInstantiation",
    ),
    Step(description.convert_notes, ours="3xx; 200 $f $g; 963; 967", theirs="pbcoreAnnotation"),
    Step(
        parts.convert_parts,
        ours="968; $l; $k; $p, $t; $n; $s $m $v $o",
        theirs="pbcorePart, nested by times; its partType; pbcoreSubject; pbcoreCoverage; "
        "pbcoreContributor; pbcoreAnnotation",
    ),
]


def to_pbcore(conversion: OutgoingPbcore) -> etree._Element:
    """Return the description. The conversion's ``homeless`` then says what was left out."""
    # These are about the record rather than the program, so their loss is not worth a report.
    for field in conversion.fields("005", "100", "801"):
        conversion.mark_read(field, "abc")
    for step in STEPS:
        step.run(conversion)
    return conversion.root

"""Where the game keeps what Wartable needs to know of object types."""

_RACES = ("Human", "Orc", "NightElf", "Undead", "Neutral", "Campaign")

# By the ending of the file in which a map changes them. A later table outranks an earlier one.
TABLES = {
    "w3d": ("Doodads/Doodads.slk", "Doodads/DoodadSkins.txt"),
    "w3b": ("Units/DestructableData.slk", "Units/DestructableSkin.txt"),
    "w3u": (
        "Units/UnitData.slk",
        "Units/UnitUI.slk",
        "Units/UnitSkin.txt",
        *(f"Units/{race}UnitStrings.txt" for race in _RACES),
    ),
    "w3t": ("Units/ItemData.slk", "Units/ItemSkin.txt", "Units/ItemStrings.txt"),
}
STRINGS = ("UI/WorldEditStrings.txt", "UI/WorldEditGameStrings.txt")

# The fields that a map changes for each column
_FIELDS_OF = {
    "name": "dnam bnam unam",
    "editorsuffix": "bsuf unsf",
    "tilesets": "dtil btil",
    "file": "dfil bfil umdl ifil",
    "numvar": "dvar bvar",
    "pathtex": "dptx bptx upat",
    "walkable": "dwlk bwal",
    "texid": "btxi",
    "texfile": "btxf",
    "defscale": "ddes",
    "modelscale": "usca",
    "scale": "isca",
    "minscale": "dmis bmis",
    "maxscale": "dmas bmas",
    "fixedrot": "dfxr bfxr",
    "shadow": "dshd",
    "showinmm": "dsmm bsmm",
    "usemmcolor": "dumc bumm",
    "mmred": "dmmr bmmr",
    "mmgreen": "dmmg bmmg",
    "mmblue": "dmmb bmmb",
    "nbmmicon": "unbm",
    "vertr": "dvr1",
    "vertg": "dvg1",
    "vertb": "dvb1",
    "colorr": "bvcr iclr",
    "colorg": "bvcg iclg",
    "colorb": "bvcb iclb",
    "red": "uclr",
    "green": "uclg",
    "blue": "uclb",
}
FIELDS = {field: column for column, fields in _FIELDS_OF.items() for field in fields.split()}

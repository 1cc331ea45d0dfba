"""The English and Spanish words that people use for columns and choices, as `names.fold` leaves them."""


def _split(words: dict[str, str]) -> dict[str, tuple[str, ...]]:
    return {name: (name.replace("_", " "), *filter(None, text.split("|"))) for name, text in words.items()}


def choices(words: dict[str, str]) -> dict[str, str]:
    """Each spelling with the value that it stands for."""
    return {word: value for value, spellings in _split(words).items() for word in spellings}


SYNONYMS = _split(
    {
        "stock": "stocks|stock id|stock name|stock code|species and stock|species stock|especie y stock"
        "|nombre del stock|management unit|unidad de manejo",
        "year": "years|yr|ano|anos|anio|period|periodo"
        "|survey year|calendar year|ano del estudio|ano de estudio|season|temporada",
        "year_start": "start year|first year|from|ano inicial|ano de inicio|desde",
        "year_end": "end year|last year|to|ano final|hasta",
        "reference": "references|ref|citation|referencia|referencias|cita|source|fuente",
        "note": "notes|comment|comments|remarks|nota|notas|comentario|comentarios|observaciones",
        "quality": "calidad",
        "name": "common name|english name|name en|nombre|nombre comun",
        "name_es": "spanish name|nombre es|nombre en espanol",
        "scientific_name": "latin name|nombre cientifico",
        "aliases": "alias|other names|otros nombres",
        "taxon": "",
        "designation": "designacion",
        "exploitation_start": "start of exploitation|inicio de explotacion|inicio de la explotacion",
        "simulated": "simulado",
        "estimate": "n|nhat|n hat|nbest|n best|nest|abundance|abundance estimate|estimated abundance"
        "|point estimate|best estimate|population estimate|population size|abundancia|estimacion"
        "|estimado|estimacion de punto|estimacion puntual|abundancia estimada|estimacion de abundancia",
        "cv": "c v|cv n|n cv|coefficient of variation|coeficiente de variacion|kill cv|cv kill|mortality cv",
        "se": "s e|se n|n se|standard error|std error|std err|stderr|ee|e e|error estandar|error tipico",
        "series": "serie",
        "kind": "type|tipo",
        "kill": "kills|killed|mortality|mortalities|estimated mortality|incidental mortality|total mortality"
        "|mortality estimate|estimated kill|fisheries kill|bycatch|by catch|catch|catches|takes|removals"
        "|number killed|no killed|animals killed|total kill|annual kill|annual mortality"
        "|mortalidad anual|deaths|mortalidad"
        "|mortalidades|mortalidad estimada|mortalidad incidental|mortalidad total|muertes"
        "|muertos|captura|capturas|captura incidental",
        "source": "fuente|fishery|pesqueria|fleet|flota|gear|arte|arte de pesca",
        "error_group": "grupo de error",
        "cv_basis": "base del cv",
        "multiplier": "multiplicador",
        "multiplier_sd": "multiplier se",
        "category": "categoria",
        "first_year": "",
        "data_type": "",
        "coverage": "observer coverage",
        "observed_count": "",
        "shared_with": "",
        "share": "",
        "extent": "",
        "regime": "",
        "renamed_to": "",
        "population": "poblacion",
        "pregnant": "pregnant only|prenada|prenadas|gestantes",
        "resting": "en reposo|reposo|en descanso",
        "lactating": "lactating only|lactante|lactantes|lactando",
        "pregnant_lactating": "pregnant and lactating|prenada y lactante|prenadas y lactantes"
        "|prenadas lactantes|gestantes y lactantes",
        "unclassified": "mature unclassified|sin clasificar|no clasificadas",
        "immature": "immature females|inmadura|inmaduras|hembras inmaduras",
        "males": "male|machos",
        "basis": "base",
        "gestation_months": "gestation|gestacion|meses de gestacion",
        "specimen": "specimen id|specimen number|animal|animal id|especimen|ejemplar",
        "sex": "sexo",
        "state": "reproductive state|reproductive status|reproductive condition|estado|estado reproductivo"
        "|estado reproductor",
        "length": "total length|body length|longitud|longitud total|talla",
        "set_id": "set|set number|lance",
        "set_kill": "kill in set|kill in the set|kill per set|set mortality|mortalidad del lance"
        "|mortalidad en el lance|mortalidad por lance",
        "age": "age class|stage|edad|clase de edad|etapa",
        "pregnancy_method": "",
        "age_at_maturity": "asm|age at sexual maturity|edad de madurez|edad de madurez sexual",
        "age_at_maturity_sd": "",
        "proportion_mature": "proporcion madura|proporcion de maduras",
        "proportion_mature_se": "",
        "pregnancy_rate": "annual pregnancy rate|apr|tasa de prenez",
        "pregnancy_rate_se": "",
        "count": "n|number|frequency|numero|cantidad|conteo|frecuencia",
        "effective_n": "effective sample size|n efectivo",
        "stratum": "strata|region label|region|estrato",
        "area": "superficie",
        "leg": "sample label|transect|leg id|segment|transecto|tramo",
        "effort": "line length|transect length|esfuerzo",
        "sighting": "object|sighting id|sighting number|avistamiento",
        "distance": "perpendicular distance|perp distance|perp dist|distancia|distancia perpendicular",
        "size": "school size|group size|cluster size|tamano|tamano de manada|tamano de la manada"
        "|tamano de grupo|tamano del grupo",
        "distance_begin": "distbegin",
        "distance_end": "distend",
        "identity": "identidad",
        "groups": "grupos",
        "parameter": "setting|parametro",
        "value": "valor",
        "method": "metodo",
        "sml": "limit|current sml|stock mortality limit|mortality limit|lms|lms actual|limite"
        "|limite de mortalidad|limite de mortalidad por stock",
        "publication": "publicacion",
        "quantity": "cantidad|magnitud",
        "lower": "lower limit|inferior|limite inferior",
        "upper": "upper limit|superior|limite superior",
        "lcl": "",
        "ucl": "",
        "ci": "",
        "confidence_level": "level|conf level|ci level|nivel|nivel de confianza",
        "section": "seccion",
        "lang": "language|idioma",
        "text": "texto",
    }
)

# Too vague to tell a table's kind, but clear enough once it is known and no other column has the name.
LOOSE_SYNONYMS = {
    "stock": ("species", "especie", "population", "poblacion"),
    "kill": ("estimate", "estimacion", "n", "number", "numero", "count", "value", "valor"),
    "estimate": ("value", "valor", "count", "counts", "number", "numero", "conteo"),
    "sml": ("value", "valor"),
    "note": ("reason",),
    "observed_count": ("observed",),
    "effort": ("length", "longitud"),
    "count": ("animals", "animales"),
    "specimen": ("id",),
    "sighting": ("id",),
    "pregnancy_method": ("method", "metodo"),
}

# Words in a title, or in a sheet's or file's name, that tell what its numbers are.
SUBJECTS = choices(
    {
        "kills": "kill|mortality|mortalities|bycatch|catch|catches|deaths|mortalidad|mortalidades|muertes"
        "|captura|capturas|killed|hunt|hunted|harvest|harvested|harvests|takes|removals|caza",
        "limits": "limit|sml|smls|lms|limite|limites",
        "surveys": "survey|abundance|abundancia|nmin|estudio|estudios",
    }
)

STAGES = choices(
    {
        "calf": "calves|cria|crias",
        "juvenile": "juveniles|juvenil",
        "mature": "adult|adults|maduro|maduros|madura|maduras|adulto|adultos",
    }
)

NOT_AVAILABLE = frozenset({"", "na", "n/a", "n.a.", "#n/a", "#n/d", "null", "nan", "\\n", "-", "–", "—"})
UNKNOWN = NOT_AVAILABLE | {
    *("unk", "unk.", "unknown", "none", "missing", "no data", "not available", "?", ".", "..", "...", "--"),
    *("nd", "n/d", "n.d.", "s/d", "s.d.", "sin datos", "sin dato", "desconocido", "desconocida", "ninguna"),
}

"""Words that hint at what a title, a header or a label is about. They raise doubts more than settle them."""

from functools import cache, lru_cache

from assess.ingest.common.vocabulary import SUBJECTS
from assess.records.names import fold, spaced

# A word that ends in * is a stem.
_TOPICS = {
    "kills": "kill* mortal* bycat* catch* caught hunt* harvest* take takes taken removal* dead death* landed "
    "struck muert* captur* caza*",
    "surveys": "abund* abun nhat nbest pop population* poblacion*",
    "reproduction": "pregnan* prenad* prenez gestant* lactat* lactant* fetus* foetus* embryo* birth*",
    "young": "calf calve* calving* pup pups cria crias cachorr*",
    "aside": "includ* incluy* incl exclud* excluy* excl from partir",
    "groups": "school* pods manadas cardumenes",
    "index": "index indices indice relative relativ* cpue spue",
    "density": "density densidad",
    "final": "est estim* total* expanded extrapolat* corrected adjusted revised final raised corregid*",
    "partial": "obs observed observad* reported raw sampled recorded old original prelim* uncorrected "
    "official oficial* min minimum nmin max maximum low high lower upper",
    "middle": "mean median average avg best value count counts number numbers n no annual media mediana",
    "measure": "rate* tasa* ratio percent* pct proportion* per por coverage cobertura effort esfuerzo "
    "set sets lance lances trip trips haul* hook* day days dias hour* boats vessels barcos buques "
    "sample* muestra* "
    "quota* cuota* pbr limit* sml cumul* acumul* var variance varianza probability temp* sst price* id "
    "month mes area length licen* hunters",
    "not deaths": "rate rates tasa* percent* coverage cobertura effort esfuerzo quota* cuota* pbr sml "
    "limit limite cv mean average promedio cumul* acumul* released liberad* alive vivos which cuales",
    "further deaths": "injur* herid* lesion* lost perdid*",
    "weight": "t mt ton tons tonne* tonelada* kg kilo* lb lbs pounds biomass weight peso",
    "error": "cv se sd ci lcl ucl error",
    "cause": "fisher* pesquer* fleet* flota* gear* commercial recreational subsistence aboriginal artisanal "
    "artesanal industrial pelagic coastal",
    "gear": "gillnet* net nets driftnet* setnet* trawl* longline* seine* pot pots trap* harpoon* palangr* "
    "arrastre cerco enmall* agallera* strike* entangle* stranding*",
    "place": "north* south* east* west* central inshore offshore norte sur este oeste us usa uk ussr",
    "class": "male males female* macho* hembra* m f sex unknown unk calf calves pup pups juvenil* subadult* "
    "adult* immature mature yearling* cria crias age edad",
    "whole": "total* all both combined overall sum suma ambas ambos todas todos conjunto global",
    "animals": "animal* individu* dolphin* delfin* whale* ballena* seal* foca* porpoise* marsopa* "
    "lion* lobo* walrus* otter* manat* head",
}
_WORDS = {topic: set(text.split()) for topic, text in _TOPICS.items()}
_STEMS = {topic: tuple(word[:-1] for word in words if word[-1] == "*") for topic, words in _WORDS.items()}
_FILLERS = frozenset("of de del the in en la el los las and y".split())


def words_of(text: str) -> list[str]:
    return [
        word for word in fold(spaced(text[:500]).replace("%", " percent ")).split() if word not in _FILLERS
    ]


@lru_cache(maxsize=4096)
def topics_of_word(word: str) -> frozenset[str]:
    return frozenset(topic for topic in _TOPICS if word in _WORDS[topic] or word.startswith(_STEMS[topic]))


def topics(*texts: str) -> set[str]:
    return {topic for text in texts for word in words_of(text) for topic in topics_of_word(word)}


def only_about(text: str, *allowed: str) -> bool:
    return all(not topics_of_word(word).isdisjoint(allowed) for word in words_of(text))


def subjects(text: str) -> set[str]:
    """The kinds that a title speaks of. A mortality limit is a limit."""
    words = fold(text).replace("mortality limit", "limit").replace(" de mortalidad por stock", "").split()
    return {SUBJECTS[word] for word in words if word in SUBJECTS}


def is_category(label: str) -> bool:
    """Whether a label names a fishery, a place, a sex or an age."""
    if topics(label) & {"cause", "gear", "place", "class"}:
        return True
    return not _countries().isdisjoint([fold(label), *words_of(label)])


@cache
def _countries() -> frozenset[str]:
    from babel import Locale

    return frozenset(fold(name) for code in ("en", "es") for name in Locale(code).territories.values())

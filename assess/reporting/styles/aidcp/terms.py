"""The terms that a reader who is not a specialist needs."""

from assess.language.text import Text
from assess.reporting.document.blocks import Paragraph, Section, section
from assess.reporting.sections.common.assessment import Report, mostly_prior
from assess.reporting.sections.common.wording import run_in

_TITLE = Text("Terms used", "Términos empleados")
_ALWAYS = {
    Text("Stock mortality limit (SML)", "Límite de mortalidad por stock (LMS)"): Text(
        "The most animals of one stock that may be killed in a year: 0.1% of Nmin, rounded down. Before 2001 "
        "it was 0.2%.",
        "El máximo de animales de un stock que pueden morir en la pesquería en un año: el 0,1\u00a0% de "
        "Nmin, redondeado hacia abajo. Antes de 2001 era el 0,2\u00a0%.",
    ),
    Text("Minimum abundance (Nmin)", "Abundancia mínima (Nmin)"): Text(
        "The 20th percentile of an estimate of abundance. It is lower when the estimate is less certain.",
        "El percentil 20 de una estimación de abundancia. Cuanto más incierta es la estimación, menor es "
        "Nmin.",
    ),
    Text("Coefficient of variation (CV)", "Coeficiente de variación (CV)"): Text(
        "An estimate's standard error (SE), as a fraction of the estimate.",
        "El error estándar (EE) de una estimación, como fracción de ella.",
    ),
    Text("Relative size", "Tamaño relativo"): Text(
        "Abundance as a fraction of carrying capacity (K), the size that the stock would have with no kill.",
        "La abundancia como fracción de la capacidad de carga (K), el tamaño que tendría el stock sin "
        "mortalidad de origen humano.",
    ),
    Text("Maximum net productivity level (MNPL)", "Nivel de productividad neta máxima (MNPL)"): Text(
        "The relative size at which a stock gains the most animals in a year. Below it a stock is depleted; "
        "above it, it is within its optimum sustainable population (OSP).",
        "El tamaño relativo con el que un stock gana más animales en un año. Por debajo, el stock está "
        "reducido; por encima, está dentro de su población óptima sostenible (POS).",
    ),
}
_MOSTLY_PRIOR = run_in(
    Text("Mostly prior", "Dominado por las distribuciones previas"),
    Text(
        "Said of a population model's result when it owes more to what was assumed beforehand, the priors, "
        "than to the data.",
        "Se dice del resultado de un modelo de población que debe más a lo supuesto de antemano que a los "
        "datos.",
    ),
)
_FLAGGED = run_in(
    Text("Flagged", "Con advertencias"),
    Text(
        "Said of a result that failed one of its method's checks. A shaded caution gives the reason.",
        "Se dice del resultado que no superó alguna comprobación de su método. Un recuadro da el motivo.",
    ),
)


def terms(report: Report) -> list[Section]:
    methods = [method for own in report.stocks for method in own.run.methods.values()]
    entries = [
        *(run_in(term, meaning) for term, meaning in _ALWAYS.items()),
        *([_MOSTLY_PRIOR] if any(map(mostly_prior, methods)) else []),
        *([_FLAGGED] if any(method.status == "flagged" for method in methods) else []),
    ]
    return section("terms", _TITLE, (Paragraph(entry, "entry") for entry in entries))

//! What the words of headers and row labels mean, in the main European languages and a few others.

use std::sync::LazyLock;

use regex_lite::Regex;
use rustc_hash::FxHashMap;

use crate::io::sheet::{is_total, reduce};
use crate::io::text::{fold, words};

/// Where a header has several, as "Total qty" does, the first of these decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Term {
    /// A figure that is never demand, such as a price.
    Measure,
    /// Money, or else units.
    Amount,
    Stock,
    Total,
    /// Text about a row that never names its store.
    Remark,
    /// A property of a store. It may stand for the store's name.
    Descriptive,
    Pack,
    Quantity,
    /// A date, week or order, which explains why a store and size repeat.
    Period,
    /// Units sold, or else money.
    Sales,
    /// An inseam or cup.
    SecondSize,
    /// A waist or band.
    FirstSize,
    Size,
    Colour,
    Store,
    Code,
    Style,
}

/// Each term's words, the likeliest first.
const VOCABULARY: [(Term, &str); 17] = [
    (
        Term::Store,
        "store stores shop branch outlet door site location filiale magasin tienda boutique negozio loja sucursal \
        filial geschäft standort winkel filiaal vestiging butik butikk myymälä sklep prodejna üzlet mağaza pointdevente \
        puntovendita puntodeventa pdv магазин 门店 店铺 店舗 매장 shops branches customer kunde client cliente destination shipto",
    ),
    (
        Term::Style,
        "style model article product artikel modell modèle modelo modello produit producto prodotto produto \
        produkt articolo artículo artigo estilo stijl модель",
    ),
    (
        Term::Colour,
        "colour color colourway colorway farbe couleur coloris colore cor kleur färg farve farge väri kolor \
        barva szín renk shade цвет 颜色 色 カラー 색상 colours colors",
    ),
    (
        Term::Size,
        "size größe groesse taille talla taglia tamanho maat storlek størrelse koko rozmiar velikost méret beden \
        pointure misura размер 尺码 サイズ 사이즈 sizes sz gr",
    ),
    (Term::FirstSize, "waist band bundweite"),
    (Term::SecondSize, "inseam insideleg leg length cup width fit länge longueur bonnet largo copa lunghezza coppa"),
    (Term::Code, "item sku barcode ean upc gtin plu variant ref reference référence referencia"),
    (
        Term::Quantity,
        "quantity qty demand units forecast demandqty need pieces menge quantité cantidad qté qte quantità \
        qtà quantidade qtd qtde stückzahl stück stk anzahl bedarf besoin unités unidades uds pezzi peças aantal antal \
        antall määrä ilość množství počet adet pcs pairs paare requirement demanda количество 数量 수량",
    ),
    (
        Term::Sales,
        "sales sold absatz verkauf verkauft verkäufe ventes vendu vendus ventas vendidas vendite venduto vendas \
        verkoop verkocht sprzedaż продажи 销量 ordered allocation buy",
    ),
    (
        Term::Stock,
        "stock onhand soh oh inventory bestand lager existencias inventario giacenza estoque voorraad остаток \
        库存 在庫 intransit onorder",
    ),
    (
        Term::Period,
        "date week day month year season period time timestamp order po receipt invoice transaction txn ticket \
        wk datum woche kw monat jahr bon beleg rechnung auftrag bestellung jour semaine mois année commande facture fecha \
        semana mes pedido factura data settimana mese ordine scontrino vecka uge tydzień дата неделя 日期 日付",
    ),
    (
        Term::Total,
        "total totals subtotal sum ttl tot average avg summe gesamt gesamtergebnis gesamtsumme ergebnis insgesamt \
        zwischensumme somme totaux totale totali subtotale totales totaal subtotaal eindtotaal totalt summa yhteensä razem \
        suma celkem összesen toplam итого всего 合计 总计 小计 合計 小計 합계 소계",
    ),
    (Term::Amount, "value amount wert betrag valeur montant valor importe valore importo waarde bedrag"),
    (
        Term::Measure,
        "price cost revenue turnover margin discount rrp msrp retail fob vat tax share ratio percent pct curve \
        mix cover weight index serial sno srno slno returns returned refunds preis kosten umsatz anteil retouren prix \
        coût ca retours precio coste prezzo costo preço prijs omzet pris cena цена eur usd gbp",
    ),
    (
        Term::Remark,
        "note notes comment comments remark remarks description desc status supplier vendor brand fabric \
        category department manager currency bemerkung bezeichnung beschreibung désignation libellé descripción \
        descrizione descrição",
    ),
    (
        Term::Descriptive,
        "region area zone district cluster grade tier rank country city town postcode zip channel format \
        type sqm sqft sq squarefeet floorspace footfall population priority row unnamed0 group range stadt ort ville \
        ciudad città cidade",
    ),
    (Term::Pack, "pack packs prepack assortment carton lot sortiment colis assortiment surtido"),
];

/// Words that change nothing beside another, as in "Code du magasin".
const FILLERS: &str =
    "id code no nr num number name nummer nom nombre nome numero codigo codice cod n de du del do da di of la";

static TERMS: LazyLock<FxHashMap<String, (Term, usize)>> = LazyLock::new(|| {
    let entries = |&(term, list): &(Term, &'static str)| {
        list.split_whitespace().zip(0..).map(move |(word, rank)| (fold(word), (term, rank)))
    };
    VOCABULARY.iter().flat_map(entries).collect()
});

static PERIOD: LazyLock<Regex> = LazyLock::new(|| {
    let months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
    let forms = [
        r"\d{4}[-/.]w?\d\d?([-/.]\d\d?([ t].*)?)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}( .*)?",
        r"(w|wk|week|kw|sem|semaine|semana|woche|w/c|w/e)[ .]*\d.*",
        &format!(r"(\d\d?[- ])?({months})(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?([- ]\d{{1,4}})?"),
    ];
    Regex::new(&format!("^({})$", forms.join("|"))).expect("the pattern is valid")
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Meaning {
    pub term: Term,
    /// Whether the header is that word and no more.
    pub is_exact: bool,
    /// Lower is likelier.
    pub rank: usize,
}

fn is_filler(word: &str) -> bool {
    FILLERS.split(' ').any(|filler| filler == word)
}

pub(super) fn meaning(header: &str) -> Option<Meaning> {
    let exact = |(term, rank)| Some(Meaning { term, is_exact: true, rank });
    let joined = fold(&reduce(header));
    let bare = || FILLERS.split(' ').take(8).filter_map(|filler| TERMS.get(joined.strip_suffix(filler)?)).next();
    match TERMS.get(&joined).or_else(bare) {
        _ if header.contains(['%', '€', '$', '£'])
            || ["#", "no", "no.", "nr", "nr.", "n°"].contains(&header.to_lowercase().as_str()) =>
        {
            return exact((Term::Measure, 0));
        }
        _ if is_total(header) => return exact((Term::Total, 0)),
        _ if joined.strip_prefix("group").is_some_and(|rest| rest.is_empty() || is_filler(rest)) => {
            return exact((Term::Colour, 4));
        }
        Some(&found) => return exact(found),
        None => {}
    }
    let words: Vec<String> = words(header).into_iter().filter(|word| !is_filler(word)).collect();
    let pairs = words.windows(2).filter_map(|pair| TERMS.get(&pair.concat()).copied());
    // German joins its words, and the last one counts.
    let ending = |word: &str| {
        let endings = ["menge", "bestand", "preis", "datum", "wert", "summe", "qty", "price"];
        endings.iter().find(|&ending| word.ends_with(ending)).and_then(|&ending| TERMS.get(ending))
    };
    let known: Vec<(Term, usize)> =
        words.iter().filter_map(|word| TERMS.get(word).or_else(|| ending(word)).copied()).collect();
    let (term, rank) = known.iter().copied().chain(pairs).min()?;
    let found = |term| Some(Meaning { term, is_exact: false, rank: 100 + rank });
    match term {
        // "Size 8" and "Store 12" are a size and a store, and head no column of them.
        _ if term >= Term::SecondSize && known.len() < words.len() => None,
        Term::Size if known.iter().any(|own| own.0 == Term::Store) => found(Term::Descriptive),
        _ => found(term),
    }
}

/// The term of a text that is one known word and no more.
pub(super) fn exactly(text: &str) -> Option<Term> {
    meaning(text).filter(|meaning| meaning.is_exact).map(|meaning| meaning.term)
}

/// Whether it is a date, a week or a month.
pub(super) fn is_period(text: &str) -> bool {
    PERIOD.is_match(&text.to_lowercase())
}

/// What a row is, by a label in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RowKind {
    Total,
    /// Such as "Total North", but there are shops called "Total Sports".
    PossibleTotal,
    Ratio,
    /// Such as the prices or the codes of the sizes.
    Figure,
}

pub(super) fn row_kind(label: &str) -> Option<RowKind> {
    const RATIOS: &str =
        "ratio ratios percent percentage pct share curve mix split profile anteil verhaltnis repartition";
    const FIGURES: &str =
        "price cost value revenue margin hand sku ean upc barcode min max median avg average preis prix precio";
    const BESIDE: &str = "size sizes pack of to by per on total grand sub sous general generale geral complessivo all qty unit \
        units retail selling stock stores";
    let words = words(label);
    let among = |list: &str, word: &String| list.split(' ').any(|own| own == word);
    let is_sum = |word: &String| TERMS.get(word).is_some_and(|own| own.0 == Term::Total);
    let only = |test: &dyn Fn(&String) -> bool| {
        words.iter().any(test) && words.iter().all(|word| test(word) || among(BESIDE, word))
    };
    if only(&|word| among(RATIOS, word))
        || (label.contains('%') && words.iter().all(|word| among(BESIDE, word) || among(RATIOS, word)))
    {
        Some(RowKind::Ratio)
    } else if is_total(label) || only(&is_sum) {
        Some(RowKind::Total)
    } else if only(&|word| among(FIGURES, word) || word == "store") && words.iter().any(|word| among(FIGURES, word)) {
        Some(RowKind::Figure)
    } else {
        // pandas heads its margins "All".
        (words == ["all"] || words.iter().any(is_sum)).then_some(RowKind::PossibleTotal)
    }
}

/// Whether a line of text alone reads as a remark, and not as a name.
pub(super) fn is_note(text: &str) -> bool {
    let words = words(text);
    words.len() >= 5
        || text.starts_with(['*', '#'])
        || words
            .first()
            .is_some_and(|first| ["note", "notes", "nb", "source", "page", "printed"].contains(&first.as_str()))
}

/// How a row of sales counts, by a word in it: -1 for a return, 0 if it was cancelled.
pub(super) fn sign(text: &str) -> Option<i64> {
    const SIGNS: [(&str, i64); 2] = [
        ("return returned returns refund refunded retour retoure ruckgabe devolucion devolucao reso", -1),
        ("cancelled canceled void voided storno storniert annule anulado annullato", 0),
    ];
    let word = fold(text);
    SIGNS.iter().find(|(list, _)| list.split(' ').any(|own| own == word)).map(|&(_, sign)| sign)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_mean_their_deciding_word() {
        for (headers, term) in [
            ("Store No|Code du magasin|FILIALE|Filialnummer|Point de vente", Some(Term::Store)),
            ("Größe|Item size|Tamanho", Some(Term::Size)),
            ("Qté|Unidades vendidas|Order qty|Verkaufsmenge", Some(Term::Quantity)),
            ("Unit Price|S.No|Colour ratio|Size %|Umsatz", Some(Term::Measure)),
            ("On Hand|Stock qty|Qty on hand", Some(Term::Stock)),
            ("Store Grade|Selling Sq ft|Store size", Some(Term::Descriptive)),
            ("Ship date|Order no|Semana", Some(Term::Period)),
            ("Leeds|Size 8|Store 12|XL|Item 1", None),
        ] {
            headers.split('|').for_each(|header| assert_eq!(meaning(header).map(|own| own.term), term, "{header}"));
        }
    }

    #[test]
    fn labels_tell_totals_and_ratios_from_stores() {
        for (labels, kind) in [
            ("Grand Total|Total général|Zwischensumme|Varley Total|Итого", Some(RowKind::Total)),
            ("Total North|Gesamt Süd|Total Sports", Some(RowKind::PossibleTotal)),
            ("Size %|Ratio|% of total", Some(RowKind::Ratio)),
            ("Unit price|SKU|On hand|TOTAL VALUE|Avg per store", Some(RowKind::Figure)),
            ("Totnes|Summertown|Mix Street|100% Cotton", None),
        ] {
            labels.split('|').for_each(|label| assert_eq!(row_kind(label), kind, "{label}"));
        }
    }
}

"""The words of headers, each under the notions that it stands for.

They are English, German, French, Spanish, Italian, Dutch, Polish, Czech, Portuguese and Swedish,
with some Danish and Norwegian. A word may stand under several notions: `moq` is `min` and `lot`.
One that ends in `*` may have an ending of up to four letters.
"""

from collections import defaultdict
from functools import lru_cache

from lotwise_schemas.sheets.words.names import plain, words_of
from lotwise_schemas.sheets.words.units import TIME_WORDS

_WORDS = {
    "": "a an the of per for in on at by each unit units piece pcs standard std default planned "
    "net netto average avg template variant analysis report export quant master stamm "
    "der die das des pro je für im am zur stück einheit "
    "geplant* de du d l la le les en par à au aux pour unité unitaire* pièce del el por unidad* "
    "unitario unitaria di della dello dell da unità pezzo pezzi van het voor stuk eenheid na w z "
    "do za jednostkow* jednotkov* sztuk* v ve kus dos das em unitário peça av för i styck enhet",
    "min": "min mini minim* minimum mindest smallest least lowest kleinste minst* nejmenší "
    "najmniejsz* moq floor",
    "max": "max maxi maxim* massim* maksym* maks höchst largest biggest highest größte grootste "
    "största největší limit cap ceiling obergrenze plafond",
    "lot": "lot batch batches run moq los charge lote lotto lotti serie partij partia partii "
    "dávk* šarže parti sats",
    "size": "size größe grösse taille tamaño dimension* grootte wielkoś* rozmiar velikost* "
    "tamanho storlek størrelse",
    "multiple": "multiple multipl* increment rounding vielfach* rundung* raster "
    "arrondi redondeo veelvoud wielokrotnoś* násob* multipel",
    "step": "step schritt pas paso passo stap krok steg",
    "pack": "pack package packaging pallet box carton verpackung* gebinde palette vpe colisage "
    "conditionnement embalaje caja confezione verpakking opakowani* balení embalagem förpackning",
    "quantity": "quantity quantities qty qnty volume ordered menge anzahl stückzahl bestellt* "
    "quantité qté commandée cantidad* cant quantità qtà aantal hoeveelheid besteld iloś* "
    "množství počet quantidade qtd qtde antal kvantitet mängd mængde",
    "order": "order ordered auftrag aufträge bestell* bestellung* bestellt* commande commandée "
    "pedido pedida ordine ordini ordinat* besteld zamówi* zamówion* objednáv* objednan* zakázk* "
    "encomenda* beställ* ordre kundorder",
    "line": "line position* zeile* ligne línea riga righe regel pozycj* řádek řádky linha rad "
    "rader",
    "demand": "demand forecast requirement required need bedarf* nachfrage prognose absatz "
    "demande besoin prévision demanda previsión domanda fabbisogno previsione vraag behoefte "
    "popyt zapotrzebowani* prognoza poptávk* potřeba procura previsão efterfrågan behov prognos",
    "sales": "sale sell selling list customer verkauf* vk kunden listen vente venta vendita "
    "listino verkoop sprzedaż* prodej* venda försäljning* salg pvp",
    "price": "price preis* prix precio prezzo prezzi prijs prijzen cena ceny preço pris priser pvp",
    "cost": "cost costing expense kosten kost coût coste costo costi koszt* náklad* custo "
    "kostnad* omkostning* kostprijs revient",
    "stock": "stock inventory onhand hand bestand bestände lager inventaire existencia "
    "inventario scorta scorte giacenz* magazzino voorraad zapas* stan magazyn* zásob* sklad* "
    "estoque saldo beholdning soh",
    "opening": "opening initial* beginning current actual balance bal closing anfang* aktuell* "
    "ist ouverture départ actuel* inicial* inizial* attuale huidig* aanvang początkow* aktualn* "
    "počáteční atual ingående",
    "safety": "safety buffer sicherheit* puffer sécurité seguridad sicurezza veiligheid* "
    "bezpieczeństwa pojistn* bezpečnostní segurança säkerhet* sikkerhed*",
    "reorder": "reorder target melde soll ziel cible objetivo",
    "holding": "holding carrying storage warehousing haltung lagerung stockage possession "
    "almacenamiento almacenaje stoccaggio mantenimento opslag magazynowani* składowani* "
    "skladov* skladování armazenagem armazenamento hållning lagring",
    "shortage": "shortage stockout penalty fehlmenge* fehl strafe rupture pénurie pénalité "
    "escasez rotura faltante penalización mancanza penale tekort boete niedob* kara nedostat* "
    "penále falta ruptura brist",
    "backlog": "backlog backorder owed arrears overdue rückstand rückstände arriéré reliquat "
    "atraso atrasad* arretrat* achterstand zaległoś* nedodělk* restorder",
    "scrap": "scrap reject defect defective nonconforming nonconformance seconds salvage waste "
    "ausschuss* rebut défaut chatarra rechazo defectuos* merma scarto scarti afkeur uitval "
    "braków braki zmetk* refugo sucata kassation skrot",
    "rate": "rate ratio quote taux tasa tasso taxa wskaźnik míra andel",
    "speed": "speed output throughput leistung ausbringung durchsatz geschwindigkeit cadence "
    "débit vitesse velocidad* cadencia ritmo velocità cadenza produttività snelheid wydajnoś* "
    "výkon rychlost hastighet takt",
    "production": "production manufacturing making variable produktion* fertigung* herstell* "
    "fabrication producción fabricación produzione productie produkcj* wytworzeni* výrob* "
    "produção fabricação tillverkning*",
    "setup": "setup changeover rüst rüsten umrüst* einricht* réglage changement lancement "
    "preparación cambio ajuste attrezzaggio omstel* instel przezbroj* przezbrojeni* seřízení "
    "seřizovací přestavb* preparação troca ställ omställning* omstilling*",
    "time": "time zeit* temps tiempo tempo tempi tijd czas čas doba tid tider",
    "length": "length duration dauer länge durée longueur duración durata duur lengte długość "
    "trwania délka trvání duração längd varaktighet downtime stillstand",
    "working": "working work available availability arbeit* verfügbar* "
    "travail disponib* ouvré* trabajo laborable lavoro lavorativ* werk beschikba* pracy robocz* "
    "dostępn* pracovní dostupn* disponív* trabalho úteis arbet* tillgänglig*",
    "operating": "operating betrieb* fonctionnement funcionamiento bedrijfs provozní drift",
    "capacity": "capacity kapazität* capacité capacidad* capacità capaciteit zdolnoś* kapacit*",
    "shifts": "shifts schichten postes turnos turni ploegen zmiany směny skift",
    "crew": "crew labour labor technician fitter staff personal team mannschaft techniker "
    "instandhalter équipe technicien cuadrilla equipo técnico squadra tecnici ploeg monteur* "
    "ekip* brygad* četa čety",
    "pm": "pm maintenance service wartung* instandhaltung* entretien mantenimiento manutenzione "
    "onderhoud* konserwacj* przegląd* údržb* manutenção underhåll* vedligehold*",
    "budget": "budget presupuesto budżet rozpočet orçamento",
    "repair": "repair mttr reparatur* instandsetzung* réparation reparación riparazione "
    "reparatie napraw* oprav* reparo reparação reparation",
    "failure": "failure breakdown mtbf mttf ausfall ausfälle störung* panne avería fallo guasto "
    "storing awari* poruch* falha avaria haveri",
    "inspection": "inspection check inspektion* prüf prüfung* contrôle inspección ispezione "
    "controllo inspectie inspekcj* kontrol* inspeção",
    "restoration": "restoration wiederherstellung* restauration restauración ripristino herstel",
    "interval": "interval* frequency",
    "effect": "effect effectiveness wirkung wirksamkeit effekt effet efficacité efecto effetto "
    "efekt účinek efeito",
    "age": "age alter âge edad età leeftijd wiek stáří věk idade ålder",
    "idle": "idle",
    "product": "product item article part material sku goods produkt* artikel* artiklar teil "
    "teile erzeugnis* produit producto artículo prodotto prodotti articolo articoli producten "
    "towar* wyrób wyroby artykuł* výrobek výrobku výrobky položk* zboží produto artigo vare varer",
    "machine": "machine resource equipment asset workstation workcenter workcentre center centre "
    "maschine* anlage* arbeitsplatz ressource équipement máquina recurso macchin* risorsa "
    "maszyn* stroj stroje zařízení maskin* resurs*",
    "period": "period bucket week wk cw month periode* woche* kw kalenderwoche monat* semaine "
    "mois período semana mes meses periodi settiman* mese mesi weken maand* okres* tydzień "
    "tygodni* miesiąc* období týden týdny měsíc* perioder vecka veckor månad* uge uke",
    "level": "level type task stufe* art typ maßnahme* niveau* nivel* tipo livell* poziom* "
    "rodzaj úroveň úrovně nível níveis nivå*",
    "routing": "routing route operation arbeitsplan arbeitspläne gamme ruta cicli marszrut* "
    "postup* roteiro",
    "setting": "setting einstellung* paramètre parámetro configuración impostazioni instellingen "
    "ustawienia nastavení configurações inställningar",
    "code": "code id no nr num number ref reference sku nummer referenz numéro n código "
    "referencia codice riferimento referentie kod numer indeks symbol číslo referens",
    "internal": "internal intern* wewnętrzn*",
    "name": "name description display bezeichnung benennung nom désignation libellé nombre "
    "descripción nome descrizione naam omschrijving nazwa název descrição namn benämning navn",
    "date": "date datum fecha data dato termin",
    "due": "due delivery deliver ship shipping requested promised commitment scheduled expected "
    "deadline liefer lieferung fällig* wunsch livraison échéance entrega consegna scadenza lever "
    "levering dostaw* realizacji dodání dodací leverans",
    "start": "start starting from first begin beginn von ab début inicio desde inizio początek "
    "rozpoczęcia od začátek från",
    "end": "end ending until last ende bis fin hasta fine eind einde koniec zakończenia konec "
    "fim slut",
    "open": "open outstanding remaining pending unshipped offen* rest restant* reste ouvert* "
    "pendiente residu* openstaand* pozostał* zbývá zbývající pendente återstående",
    "delivered": "delivered shipped geliefert* livré* entregad* consegnat* geleverd* "
    "dostarczon* dodáno dodané entregue leverera*",
    "place": "location warehouse bin site lagerort lagerplatz emplacement entrepôt ubicación "
    "almacén ubicazione locatie magazijn lokalizacja umístění armazém lagerplats",
    "serial": "serial",
    "status": "status state statut état estado stato stav",
    "uom": "uom measure mengeneinheit maßeinheit mesure medida misura miary",
    "currency": "currency währung devise moneda valuta waluta měna moeda",
    "confidence": "confidence konfidenz confiance confianza",
}
_LINKS = ("", "s", "n", "en", "e", "es")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LONGEST_ENDING = 4
_SHORTEST_PART = 3
_SHORTEST_HINT = 5
# Words that are written apart as well.
_JOINED = (
    ("set up", "setup"),
    ("change over", "changeover"),
    ("non conforming", "nonconforming"),
    ("back order", "backorder"),
    ("stock out", "stockout"),
    ("work cent", "cent"),
    ("to deliver", "open"),
    ("prix de revient", "cost"),
    ("cost price", "cost"),
)


def _index() -> tuple[dict[str, frozenset[str]], set[str]]:
    notions: dict[str, set[str]] = defaultdict(set)
    stems = set()
    for notion, words in _WORDS.items():
        for word in words.split():
            for spelling in {plain(word), plain(word.translate(_UMLAUTS))}:
                notions[spelling.rstrip("*")].update(notion.split())
                if spelling.endswith("*"):
                    stems.add(spelling[:-1])
    for word in TIME_WORDS.keys() - notions.keys():
        if TIME_WORDS[word] in ("minute", "hour", "day"):
            notions[word].add("time")
    return {word: frozenset(each) for word, each in notions.items()}, stems


_NOTIONS, _STEMS = _index()


@lru_cache(maxsize=4096)
def notions_in(name: str) -> tuple[frozenset[str], bool]:
    """The notions in a name, and whether they account for all of its words."""
    text = " ".join(words_of(name))
    for apart, joined in _JOINED:
        text = text.replace(apart, joined)
    known = {word: _of_word(word) for word in text.split()}
    found = (_hinted(word) if each is None else each for word, each in known.items())
    return frozenset().union(*found), None not in known.values()


@lru_cache(maxsize=4096)
def _of_word(word: str) -> frozenset[str] | None:
    """Of a word that is known, or is made of such, as `Mindestlosgröße` is."""
    if word in _NOTIONS:
        return _NOTIONS[word]
    for end in range(len(word) - 1, _SHORTEST_PART - 1, -1):
        head, rest = word[:end], word[end:]
        if head not in _NOTIONS:
            continue
        for tail in (rest[len(link) :] for link in _LINKS if rest.startswith(link)):
            is_part = len(tail) >= _SHORTEST_PART or tail in ("nr", "id", "no")
            if is_part and (more := _of_word(tail)) is not None:
                return _NOTIONS[head] | more
        if rest == "s" or (head in _STEMS and len(rest) <= _LONGEST_ENDING):
            return _NOTIONS[head]
    return None


def _hinted(word: str) -> frozenset[str]:
    """What the start and the end of an unknown word suggest."""
    sizes = range(_SHORTEST_HINT, len(word))
    parts = (part for size in sizes for part in (word[:size], word[-size:]))
    return frozenset().union(*(_NOTIONS.get(part, ()) for part in parts))

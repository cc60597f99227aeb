import pytest

from reliefroute.formats import read

TOWNS = [
    ("cp1252", "München,Köln,Gießen"),
    ("cp1252", "Orléans,Besançon,Nîmes,Sète"),
    ("cp1252", "Málaga,A Coruña,León"),
    ("cp1252", "São Paulo,Zürich,Tromsø,Malmö,Liège"),
    ("cp1252", "Århus,Køge,Næstved"),
    ("cp1252", "Reykjavík,Ísafjörður,Þorlákshöfn"),
    ("cp1252", "Léogâne,Pétion-Ville,L’Asile"),
    ("cp1252", "Forlì,Cantù,Roma"),
    ("cp1254", "Adıyaman,Afşin,Bahçe"),
    ("cp1254", "İskenderun,Nurdağı,Göksun"),
    ("cp1250", "Łódź,Kraków,Gdańsk,Białystok"),
    ("cp1250", "Plzeň,České Budějovice,Přerov"),
    ("cp1250", "Győr,Pécs,Hódmezővásárhely"),
    ("cp1250", "Iaşi,Bacău,Constanţa"),
    ("cp1250", "Čakovec,Šibenik,Đakovo,Poreč"),
    ("cp1257", "Šiauliai,Klaipėda,Panevėžys"),
    ("cp1251", "Київ,Харків,Одеса,Львів"),
    ("cp1251", "Москва,Казань,Самара"),
    ("cp1253", "Αθήνα,Πάτρα,Λάρισα"),
    ("cp1255", "ירושלים,חיפה,אשדוד"),
    ("cp1256", "حلب,دمشق,اللاذقية,إدلب"),
    ("cp850", "München,Köln,Düsseldorf"),
    ("mac_roman", "Orléans,Besançon,Sète,Béziers"),
    ("cp932", "東京,大阪,さいたま,仙台,石巻,いわき"),
    ("gb18030", "北京,上海,成都,汶川,绵阳,都江堰"),
    ("cp949", "서울,부산,대구,인천,포항"),
]


def table(names):
    return "name,x,y\n" + "".join(f"{name},{i},0\n" for i, name in enumerate(names.split(",")))


@pytest.mark.parametrize(("page", "names"), TOWNS, ids=[page for page, _ in TOWNS])
def test_a_few_names_reveal_their_code_page_and_the_guess_is_admitted(saved, page, names):
    instance = read(saved(table(names).encode(page)))
    assert ",".join(instance.names) == names
    assert "--encoding" in instance.warnings[0]


def test_a_named_encoding_is_followed_without_a_warning(saved):
    instance = read(saved(table("Afşin,Kilis").encode("cp1254")), encoding="cp1252")
    assert (instance.names, instance.warnings) == (("Afþin", "Kilis"), ())

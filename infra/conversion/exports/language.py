"""The language of a text, by which a screen reader chooses its voice. It is named only where the signs are clear."""

import re
from collections import Counter

UNDETERMINED = "und"  # ISO 639-2.

# Near neighbours are listed together, so that one is not taken for the other.
_COMMON_WORDS = {
    "en": "the of and to in is that for with by this be are was has have not or from which shall will her his any",
    "de": "der die das und in ist nicht mit von den zu für auf dem des ein eine einen im sich wird werden oder hat",
    "nl": "de het een en van in is dat die niet met voor op te zijn wordt worden aan door bij heeft deze of naar",
    "af": "die en van in is dat nie met vir op te het word aan deur hierdie of na om sy wat sal",
    "fr": "le la les de des du et en un une est que qui dans pour par sur pas au aux ce cette sont ne ou avec ses",
    "es": "el la los las de del y en un una es que por para con no se su sus al lo como o ha este esta",
    "pt": "o a os as de do da dos das e em um uma é que por para com não se no na ao ou seu sua pelo pela foi",
    "gl": "o a os as de do da dos das e en un unha é que por para con non se no na ao ou seu súa polo pola foi",
    "ca": "el la els les de del dels i en un una és que per amb no es al als o ha aquest aquesta seva",
    "it": "il la le lo gli di del della dei delle e in un una è che per con non si al alla da nel sono ha",
    "ro": "și şi de la în un o este că care pentru cu nu se pe din să sau al ale sunt fost",
    "sv": "och i att det som en ett är av för på med till den har inte om eller från ska",
    "da": "og i at det som en et er af for på med til den har ikke om eller fra skal blev efter være",
    "no": "og i å at det som en et er av for på med til den har ikke om eller fra skal ble etter være",
    "is": "og í að á er sem til um við af með fyrir ekki eða en var það frá",
    "fi": "ja on ei että se tai ovat oli kun joka jos mukaan sekä myös tämä ole kanssa",
    "pl": "i w na z do się nie że jest o przez dla oraz lub od są jego który które",
    "cs": "a v na z do se je že o pro nebo od jsou jeho který které není při být jako",
    "sk": "a v na z do sa je že o pre alebo od sú jeho ktorý ktoré nie pri byť ako",
    "sl": "in v na z s se je da za ali od so ki ne ni pri kot tudi bo iz",
    # Bosnian, Croatian and Serbian in Latin letters, which share their common words.
    UNDETERMINED: "i u na s sa se je da za ili od su koji ne nije pri kao će biti iz",
    "id": "yang dan di ke dari untuk dengan ini itu tidak atau pada dalam adalah akan oleh karena bahwa",
    "ms": "yang dan di ke dari untuk dengan ini itu tidak atau pada dalam adalah akan oleh kerana bahawa",
    "tl": "ang ng sa na mga ay at o hindi para ito kung may si",
    "eo": "la de kaj en al estas ne por kun aŭ el ke kiu tiu ĉi",
    "hu": "a az és hogy nem egy is van vagy meg el ez volt csak által szerint",
    "tr": "ve bir bu için ile olarak olan veya da de değil daha gibi tarafından",
    "vi": "và của là có không được các trong cho với một những này để",
    "ru": "и в не на что с по как это для или от из к его был является при также",
    "uk": "і в не на що з по як це для або від із до його був є при також та у",
    "bg": "и в не на че с по като това за или от да се е са при също ще",
    "be": "і ў у не на што з па як гэта для або ці ад да яго быў пры таксама",
    "mk": "и во не на дека со по како ова за или од да се е при ќе го ги кој",
    "sr": "и у не на да са по као ово за или од из се је су при није који",
    "ar": "في من على إلى أن عن التي الذي هذا هذه مع أو كان لا",
    "fa": "و در به از که این را با است برای آن یا شده",
    "ur": "کے کی میں ہے اور سے کا کو نے پر ہیں یہ",
    "he": "של את על לא עם זה הוא היא או כי אם כל אשר",
}
_VOCABULARIES = {language: frozenset(words.split()) for language, words in _COMMON_WORDS.items()}
_SCRIPTS = {"ko": "가-힣", "el": "Ά-ώ", "th": "ก-๛", "hy": "Ա-և", "ka": "ა-ჿ", "zh": "一-鿿ぁ-ヺ"}
_SAMPLE = 20_000  # Characters, from all through the text.
_FEWEST_LETTERS, _FEWEST_WORDS = 12, 3


def language_of(text: str) -> str:
    sample = " ".join(text[at : at + 1000] for at in range(0, len(text), 1000 * (len(text) // _SAMPLE + 1)))
    letters = sum(map(str.isalpha, sample))
    for language, script in _SCRIPTS.items():
        count = len(re.findall(f"[{script}]", sample))
        if count >= _FEWEST_LETTERS and count > letters / 2:
            is_japanese = language == "zh" and len(re.findall("[ぁ-ヺ]", sample)) > count / 10
            return "ja" if is_japanese else language
    return _by_common_words(Counter(re.findall(r"[^\W\d_]+", sample.lower())))


def _by_common_words(words: Counter[str]) -> str:
    def uses(vocabulary: frozenset[str]) -> int:
        return sum(words[word] for word in vocabulary)

    best = max(_VOCABULARIES, key=lambda language: uses(_VOCABULARIES[language]))
    own = _VOCABULARIES[best]
    if len(own & words.keys()) < _FEWEST_WORDS or uses(own) < 0.12 * words.total():
        return UNDETERMINED
    # Against each rival, only the words that tell the two apart are counted.
    rivals = (other for other in _VOCABULARIES.values() if other is not own)
    return best if all(uses(own - other) > 3 * uses(other - own) for other in rivals) else UNDETERMINED

"""Citation styles beyond numbers and author-year, and manuscripts in other languages."""

import pytest

from tests.linking.documents import W, docx, link, links, marked, noted, part, scan, table, unmarked, unzipped

HUMANITIES = [
    "# Bibliography",
    "Ferris, Ada. Salt and Empire. Hull: Coast Press, 1988.",
    "Ferris, Ada. The Tin Trade of Cornwall. Hull: Coast Press, 1996.",
    "Quill, Tom, and Eva Marsh. “Tolls on the River.” Past Rivers 4 (2001): 1-20.",
    "“Weights and Measures.” The Trade Almanac, Coast Press, 2003.",
]


def targets(data, **settings):
    return [
        (one.source_text, one.target_id if one.status == "ready" else one.status)
        for one in scan(data, **settings).graph.matches
    ]


@pytest.mark.parametrize(
    ("notes", "expected"),
    [
        (["Ada Ferris, Salt and Empire (Hull: Coast Press, 1988), 4."], [("Ferris, Salt and Empire", "b1")]),
        (["See Ferris, Tin Trade, 9; Ferris, Salt, 2."], [("Ferris, Tin Trade", "b2"), ("Ferris, Salt", "b1")]),
        (["Quill and Marsh, “Tolls,” 3.", "Ibid., 5."], [("Quill and Marsh, “Tolls", "b3"), ("Ibid.", "b3")]),
        (["Quill, op. cit., 7."], [("Quill", "b3")]),
        (["Ferris, 12."], [("Ferris", "low_confidence")]),
        (["Ferris argues that salt was dear."], []),
        (["Ferris, Salt, 2.", "A letter in private hands.", "Ibid."], [("Ferris, Salt", "b1")]),
    ],
)
def test_notes_cite_by_author_and_title(notes, expected):
    assert targets(noted(notes, *HUMANITIES)) == expected


def test_a_note_points_at_another_by_the_number_that_word_shows():
    data = noted(["First.", "Supra note 1, at 4; infra notes 3 and 8.", "See infra note 2."])
    assert targets(data) == [("1", "note1"), ("3", "note3"), ("8", "unmatched"), ("2", "low_confidence")]
    notes = part(link(data), "word/footnotes.xml")
    landings = {mark.get(f"{W}name"): "".join(mark.getparent().itertext()) for mark in notes.iter(f"{W}bookmarkStart")}
    assert [landings[one.get(f"{W}anchor")] for one in notes.iter(f"{W}hyperlink")] == ["First.", "See infra note 2."]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tolls rose (Quill and Marsh 14-15).", [("Quill and Marsh", "b3")]),
        (
            "It was dear (Ferris, Salt 44; Ferris, “Tin Trade”).",
            [("Ferris, Salt", "b1"), ("Ferris, “Tin Trade”", "b2")],
        ),
        ("They differed (“Weights” 2).", [("“Weights”", "b4")]),
        ("It was dear (Ferris 44).", [("Ferris", "low_confidence")]),
        (
            "So (Quill and Marsh) and (Oakes et al. 3), on (Windows 7).",
            [("Quill and Marsh", "b3"), ("Oakes et al.", "unmatched")],
        ),
    ],
)
def test_mla_cites_by_author_and_page(text, expected):
    assert targets(docx(text, *HUMANITIES)) == expected


def test_a_name_with_no_year_is_doubtful_where_years_are_the_style():
    graph = scan(docx("We used it (vgl. Roy).", "# References", "Roy, S. (2020). Tides. Coasts, 1, 1-9.")).graph
    assert [(match.status, match.target_id) for match in graph.matches] == [("low_confidence", "b1")]
    assert [finding.code for finding in graph.findings] == ["ambiguous_citation"]


def test_keys_cite_the_entry_that_bears_them():
    entries = ["[AB+09] A. Abel et al. Sums. J. Sums, 2009.", "[Roy20a] S. Roy. Tides. Coasts, 2020."]
    data = docx("See [Roy20a, AB+09], [see Roy20a, p. 3], [Xu11] and [sic].", "# References", *entries)
    assert targets(data) == [("Roy20a", "b2"), ("AB+09", "b1"), ("Roy20a", "b2"), ("Xu11", "unmatched")]


@pytest.mark.parametrize(
    ("expected", "entry"),
    [
        (
            "Sobe («REIS; MELO; DIAS, 2011»).",
            "REIS, A.; MELO, B. Ana Rita; DIAS, C. Luiz. Marés altas. Costa, v. 1, 2011.",
        ),
        (
            "Sobe («Reis; Melo, 2011», p. 4).",
            "REIS, Ana de Sá; MELO, Rui. Marés. Ed. Sul. 2011. Acesso em: 2 mai. 2019.",
        ),
        ("根据«赵强等（2016）»的研究。", "赵强, 孙丽, 周军, 等, 2016. 潮汐[J]. 海洋学报, 3(2): 1-9."),
        ("潮位升高（«赵强 和 孙丽，2016»）。", "赵强, 孙丽, 2016. 潮汐[J]. 海洋学报, 3(2): 1-9."),
        ("这与«Roy和Ito（2020）»一致。", "Roy S, Ito K, 2020. Tides[J]. Coasts, 4: 1-9."),
        ("先行研究では«山田・鈴木（2018）»が示した。", "山田太郎・鈴木花子（2018）潮汐の研究．海洋学，3，1-9．"),
        ("潮位が上がる（«山田ら，2018»）。", "山田 太郎・鈴木 花子・森 一郎（2018）．潮汐の研究．海洋学，3，1-9．"),
        ("Naik («Roy dkk, 2020»).", "Roy, S., Ito, K., dan Wu, L. (2020). Tides. Coasts, 1, 1-9."),
        ("As («Garner & Bills, 2012»).", "Bradley D. Garner & Donald J. Bills. (2012). Flow. Coasts, 1, 1-9."),
        ("Under «Directive 2000/60/EC» it is.", "Directive 2000/60/EC on Water, Official Journal L 327 (2000)."),
        (
            "Dust («Regulation (EU) No 1907/2006 on Dust, 2006»).",
            "Regulation (EU) No 1907/2006 on Dust, OJ L 3 (2006).",
        ),
        ("Vale a «Lei 8.078/90».", "BRASIL. Lei nº 8.078, de 11 de setembro de 1990. Diário Oficial, Brasília, 1990."),
    ],
)
def test_authors_and_laws_are_read_as_each_language_cites_them(expected, entry):
    data = docx(unmarked(expected), "# References", entry)
    assert marked(link(data)) == expected
    assert scan(data).graph.findings == ()


def test_an_unknown_chinese_author_is_reported():
    data = docx("潮位升高（赵强，2016；吴刚，2019）。", "# 参考文献", "赵强, 2016. 潮汐[J]. 海洋学报, 3(2): 1-9.")
    assert targets(data) == [("赵强，2016", "b1"), ("吴刚，2019", "unmatched")]


@pytest.mark.parametrize("heading", ["Список использованных источников и литературы", "References / Literatur"])
def test_a_list_of_web_pages_is_found_under_a_heading_in_another_language(heading):
    entries = [f"{n}. Приливы {n} [Электронный ресурс]. URL: https://example.org/{n}" for n in (1, 2)]
    assert targets(docx("Так [1], и [2].", f"# {heading}", *entries)) == [("1", "b1"), ("2", "b2")]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Siehe Abbildungen 1 bis 3.", "Abbildung"),
        ("Voir les figures 1 à 3.", "Figure"),
        ("Ver Tabelas 1 a 3.", "Tabela"),
        ("См. на рисунках 1, 2 и 3.", "Рисунок"),
        ("如图1至3所示。", "图"),
    ],
)
def test_ranges_and_lists_are_read_in_other_languages(text, label):
    assert scan(docx(text, *(f"{label} {number}: Ebbe" for number in (1, 2, 3)))).graph.findings == ()


def test_headers_and_footers_are_linked_and_a_running_head_is_no_fault():
    header = "<w:p><w:r><w:t>Lund et al. 2021, after Roy (2020)</w:t></w:r></w:p>"
    data = docx("Text.", "# References", "Roy, S. (2020). Tides. Coasts, 1, 1-9.", header=header)
    assert [text for text, _ in links(link(data, comments=True), "word/header.xml")] == ["Roy (2020)"]
    assert scan(data).graph.findings == ()
    assert "word/comments.xml" not in unzipped(link(data, comments=True))


@pytest.mark.parametrize(
    ("expected", "entry"),
    [
        ("Ferris calls it “white gold” («1988», p. 7).", "Ferris, A. (1988). Salt. Coasts, 1, 1-9."),
        ("So («Ferris, Salt and Empire 1988»).", "Ferris, Ada. Salt and Empire. Hull: Coast Press, 1988."),
        ("So («Ferris, Quill and Marsh 1988»).", "Ferris, Ada J, Tom K Quill, and Eva Marsh. Salt. Hull: Press, 1988."),
        ("So («Ferris, Quill, & Marsh, 1988»).", "Ferris, A. et al. (1988) ‘Salt’, Coasts, 1, pp. 1-9."),
        ("So («Ferris, 2020»).", "Ferris, A. (13. Aug 2020). Salt. Von https://example.org am 2. Mai 2024 abgerufen"),
    ],
)
def test_what_words_own_styles_and_quotations_do_to_a_citation(expected, entry):
    assert marked(link(docx(unmarked(expected), "# References", entry))) == expected


def test_the_pages_of_mla_are_not_the_numbers_of_an_unnumbered_list():
    text = "Quill and Marsh count tolls (2), ferries (3), locks (1) and weirs (17). They rose (Quill and Marsh 15)."
    assert targets(docx(text, *HUMANITIES)) == [("Quill and Marsh", "b3")]


def test_a_heading_with_a_slip_heads_a_list_whose_addresses_stand_in_tables():
    lines = [
        "AOK (2019): Pflichten; Online:",
        table(["https://example.org/a"]),
        "Roy, S. (2020). Tides. Coasts, 1, 1-9.",
    ]
    data = docx("So (AOK, 2019; Roy, 2020).", "# Referências biliográfica", *lines)
    assert targets(data) == [("AOK, 2019", "b1"), ("Roy, 2020", "b2")]


THREE = "Roy, A., K. Ito, and L. Vik"


@pytest.mark.parametrize(
    ("note", "entries"),
    [
        ("Ada Roy, Kenji Ito, and Liv Vik, ‘Tidal Creeks’.", [f"{THREE}, ‘Tidal Creeks’, Coasts, 4 (2019), 1–9."]),
        ("Roy, ‘Tidal Creeks’.", ["Roy, Ada, ‘Tidal Creeks’, in Northern Coasts (Harbour Press, 2019), pp. 1–9"]),
        ("Roy, Ito and Vik.", [f"{THREE}, “Tidal Creeks,” Coasts 4 (2019): 1–9."]),
        ("Roy and others (n 1).", ["Roy A and others, ‘Tidal Creeks’ (2019) 4 Coasts 1"]),
        ("Ada Roy m.fl.: “Tidal creeks” (2019)", [f"{THREE}, “Tidal creeks,” Coasts 4 (2019): 1–9."]),
        ("Ada Roy, Kenji Ito et Liv Vik, « Tidal creeks ».", ["ROY, Ada et al., « Tidal creeks », Coasts, 4, 2019."]),
        ("A. Roy et K. Ito, « Tidal creeks », art. cit.", ["Roy Ada et Ito Kenji, « Tidal creeks », Coasts, 2019."]),
        ("Roy, A.; Ito, K. (2019).", ["Roy, A.; Ito, K. (2019): Tidal creeks. Coasts 4, S. 1–9."]),
        (
            "Ada Roy and Kenji Ito, “Tidal Creeks,” Coasts 4 (2019): 1–9.",
            ["Roy, Ada, and Kenji Ito. “Mud Flats.” Coasts 1 (2016): 1–9.", "———. “Tidal Creeks.” Coasts 4 (2019)."],
        ),
    ],
)
def test_a_note_reaches_its_work_however_the_list_shortens_or_orders_the_names(note, entries):
    matches = scan(noted([note], "# Bibliography", *entries)).graph.matches
    assert [(one.status, one.target_id) for one in matches if one.kind == "cite"] == [("ready", f"b{len(entries)}")]


@pytest.mark.parametrize(
    ("cited", "entries"),
    [
        ("(Roy et al., 2019)", ["Roy et al. (2019). Tides. Coasts, 4, 1–9."]),
        ("(Roy et alii, 2019)", [f"{THREE}. 2019. Tides. Coasts 4: 1–9."]),
        ("(Roy ve ark., 2019)", [f"{THREE}. 2019. Tides. Coasts 4: 1–9."]),
        ("(Roy i in., 2019)", ["Roy Ada i in., Tides, „Coasts” 2019, t. 4."]),
        ("(Roy et Ito, 2019)", ["Roy Ada et Ito Kenji, 2019, « Tides », Coasts, 4, p. 1-9."]),
        ("(Roy y Ito, 2019)", ["Roy, Ada y Kenji Ito. 2019. Tides. Coasts, 4: 1–9."]),
        ("(Roy 2019a, 2019b)", ["Roy A. 2019A. Mud. Coasts 1: 1–9.", "Roy A. 2019B. Tides. Coasts 4: 1–9."]),
        ("(Roy 2016, 2019)", ["Roy, A 2016, ‘Mud’, Coasts, vol. 1.", "― 2019, ‘Tides’, Coasts, vol. 4."]),
        ("Roy [2016], [2019]", ["Roy, A. (2016). Mud. Coasts, 1, 1–9.", "—: (2019). Tides. Coasts, 4, 1–9."]),
        ("[Roy et al., 2019]", [f"[Roy et al., 2019] {THREE}: Tides. Coasts, 4 (2019), 1–9."]),
        ("(Roy et al., “Tides Since 1950”)", ["Roy, Ada, et al. “Tides Since 1950.” Coasts, vol. 4, 2019, pp. 1–9."]),
        (
            "(Tam 2011; van der Berg 2019; Wood 2012)",
            [
                "TAM, A. 2011. Mud. Coasts 1: 1–9.",
                "VAN DER BERG, P. 2019. Tides. Coasts 4: 1.",
                "WOOD, B. 2012. Ice. C 2.",
            ],
        ),
        (
            "(Tam 2011; van der Berg 2019; Wood 2012)",
            [
                "Tam A. 2011. Mud. Coasts 1: 1–9.",
                "Berg P van der. 2019. Tides. Coasts 4: 1.",
                "Wood B. 2012. Ice. C 2.",
            ],
        ),
        (
            "(Oke, Ito, & Vik, 2011; Roy, Ito, Vik, & Tam, 2019)",
            [
                "Oke, A., Ito, K., & Vik, L. (2011). Mud. Coasts, 1, 1–9.",
                "Roy, A., Ito, K., Vik, L., & Tam, C. (2019). Tides. Coasts, 4, 1–9.",
            ],
        ),
    ],
)
def test_a_published_style_is_linked_with_no_finding(cited, entries):
    graph = scan(docx(f"It was known {cited}.", "# References", *entries)).graph
    assert [(one.status, one.target_id) for one in graph.matches] == [("ready", one.ref_id) for one in graph.references]
    assert (len(graph.references), graph.findings) == (len(entries), ())


def test_among_keys_a_bare_year_is_one():
    entries = ["[Oko15] Okoro, A., Tides, 2015.", "[21] Coast Office, Mud, 2021.", "[Vik19] Vik, L., Ice, 2019."]
    assert targets(docx("Known [Oko15, 21, Vik19].", "# References", *entries)) == [
        ("Oko15", "b1"),
        ("21", "b2"),
        ("Vik19", "b3"),
    ]

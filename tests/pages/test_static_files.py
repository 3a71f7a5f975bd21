import re

from timetabling import static_files


def test_a_pages_files_are_kept_for_good_and_so_are_the_modules_beside_them(client, db):
    page = client.get("/nowhere/").text
    addresses = re.findall(r'"(/static/[^"#]+)', page)
    [script] = (address for address in addresses if address.endswith("/page.js"))
    for address in (*addresses, script.replace("page.js", "grid/hand.js")):
        response = client.head(address)
        assert response.status_code == 200
        assert "immutable" in response["Cache-Control"]
    assert client.head("/static/000000000000/js/page.js").status_code == 404


def test_the_address_follows_the_contents_and_not_the_date(settings, tmp_path):
    settings.STATICFILES_DIRS = [tmp_path]

    def folder_with(text):
        (tmp_path / "a.js").write_text(text)
        return static_files.folder.__wrapped__()

    assert folder_with("one") == folder_with("one") != folder_with("two")

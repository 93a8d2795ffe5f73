from playwright.sync_api import expect

from data.wind.paper import series_file

NO_WEBGL = """const real = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind.includes("webgl") ? null : real.call(this, kind, ...rest);
};"""


def test_the_slice_follows_the_wind_while_it_is_dragged(visit):
    screen = visit("/sardinella")
    assert "39,800 t" in screen.sentence
    screen.drag("wind", 0.99, release=False)
    expect(screen.page.locator("#answer .sentence")).to_contain_text("no maximum")
    screen.page.mouse.up()
    assert "30,700 t" in screen.settle().type("wind", 4.55).sentence
    assert "30,700 t" not in screen.drag("decay", 0.1).sentence


def test_the_camera_stays_put_while_sliders_move(visit):
    screen = visit("/sardinella?view=surface")
    plot = screen.plot("surface")

    def eye():
        return plot.evaluate(
            "(plot) => Object.values(plot._fullLayout.scene._scene.getCamera().eye).map((v) => v.toFixed(2))"
        )

    start, box = eye(), plot.bounding_box()
    screen.page.mouse.move(box["x"] + 400, box["y"] + 120)
    screen.page.mouse.down()
    screen.page.mouse.move(box["x"] + 520, box["y"] + 140, steps=4)
    screen.page.wait_for_timeout(500)  # the camera eases to a stop
    screen.page.mouse.up()
    turned, before = eye(), screen.traces("surface")
    screen.drag("wind", 0.2).drag("decay", 0.5)
    assert screen.traces("surface") != before
    assert eye() == turned != start


def test_the_contours_need_no_webgl(visit):
    screen = visit("/sardinella", locale="fr-FR", width=390)
    screen.page.add_init_script(NO_WEBGL)
    screen.open("/sardinella")
    assert screen.plot("map").locator(".contourfill path").count() > 5
    assert screen.page.evaluate("document.documentElement.scrollWidth") <= 390
    expect(screen.view("surface").plot("surface")).to_contain_text("WebGL")


def test_a_file_brings_its_own_index_whose_name_stays_text(visit):
    screen = visit("/sardinella").type("wind", 6)
    screen.upload("file", "stock.csv", series_file("spp").content.replace(b"wind (m/s)", b"<b>SST</b> (K)"))
    assert "<b>SST</b> = 5.11 K" in screen.sentence
    expect(screen.plot("map").locator(".ytitle")).to_have_text("<b>SST</b> (K)")
    screen.type("lag_weights", "2 1")
    expect(screen.page.locator("#answer .warnings")).to_contain_text("1966")
    assert "wind of 5.11 m/s" in screen.press("Remove").sentence

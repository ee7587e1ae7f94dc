//! Named sites, and beams between sites.

use nuexact::{Beam, Earth, ErrorKind, Site};
use serde_json::Value;

fn paper() -> Value {
    serde_json::from_str(include_str!("reference/paper.json")).unwrap()
}

fn site(latitude: f64, longitude: f64) -> Site {
    Site { latitude, longitude }
}

fn beam(source: Site, detector: Site) -> Beam {
    Earth::prem().beam(source, detector).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}

#[test]
fn the_sites_are_the_papers() {
    let paper = paper();
    let sites = paper["sites"].as_object().unwrap();
    assert!(Site::names().map(|name| name.to_str().unwrap()).eq(sites.keys()));
    for (name, place) in sites {
        let found = Site::named(name).unwrap();
        // The reference rounds to seven decimals, though its chords use the unrounded angles.
        assert!((found.latitude - place[0].as_f64().unwrap()).abs() <= 5e-8, "{name}");
        assert!((found.longitude - place[1].as_f64().unwrap()).abs() <= 5e-8, "{name}");
    }
    assert_eq!(Site::named("Gran Sasso").unwrap(), Site::named("gran_sasso").unwrap());
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    let error = Site::named("atlantis").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Argument);
    let message = error.to_string();
    assert!(message.contains("atlantis"));
    assert!(Site::names().all(|name| message.contains(name.to_str().unwrap())));
}

#[test]
fn chords_agree_with_the_paper() {
    let paper = paper();
    let chords = paper["chords_km"].as_array().unwrap();
    assert!(!chords.is_empty());
    for chord in chords {
        let [source, detector] =
            [0, 1].map(|end| Site::named(chord[end].as_str().unwrap()).unwrap());
        let (found, length) = (beam(source, detector), chord[2].as_f64().unwrap());
        assert_close(found.length, length, 1e-13);
        assert_close(found.cos_zenith, -length / 12742.0, 1e-13);
        assert_eq!(beam(detector, source), found);
    }
}

#[test]
fn nearby_sites_keep_their_precision() {
    // About 0.1 mm, where the chord is the arc. A power of two keeps the coordinates exact.
    let step = 0.5f64.powi(30);
    let arc = 6371.0 * step.to_radians();
    assert_close(beam(site(45.0, 7.0), site(45.0 + step, 7.0)).length, arc, 1e-14);
    assert_close(beam(site(60.0, 7.0), site(60.0, 7.0 + step)).length, 0.5 * arc, 1e-14);
    assert_close(beam(site(0.0, 180.0), site(0.0, step - 180.0)).length, arc, 1e-14);
    assert_close(beam(site(90.0 - step, 0.0), site(90.0 - step, 180.0)).length, 2.0 * arc, 1e-14);
}

#[test]
fn one_place_under_two_spellings_has_no_length() {
    for (a, b) in [(site(90.0, 0.0), site(90.0, 123.0)), (site(12.0, -90.0), site(12.0, 270.0))] {
        let found = beam(a, b);
        assert_eq!((found.length.to_bits(), found.cos_zenith.to_bits()), (0, 0));
    }
}

#[test]
fn antipodes_are_a_diameter_apart() {
    for latitude in (-90..=90).map(f64::from) {
        let found = beam(site(latitude, 10.0), site(-latitude, -170.0));
        assert_close(found.length, 12742.0, 1e-15);
        assert!((-1.0..=-1.0 + 1e-15).contains(&found.cos_zenith));
    }
}

#[test]
fn the_length_follows_the_radius_alone() {
    let mut moon = Earth::from_shells(&[1737.0], &[3.3], None).unwrap();
    moon.set_endpoints(15.0, 2.0).unwrap();
    let found = moon.beam(site(0.0, 0.0), site(0.0, 60.0)).unwrap();
    assert_close(found.length, 1737.0, 1e-15);
    assert_close(found.cos_zenith, -0.5, 1e-15);
}

#[test]
fn coordinates_off_the_globe_are_refused() {
    let good = site(0.0, 0.0);
    for bad in [site(90.1, 0.0), site(f64::NAN, 0.0), site(0.0, -361.0), site(0.0, f64::INFINITY)] {
        for (source, detector, end) in [(bad, good, "source"), (good, bad, "detector")] {
            let error = Earth::prem().beam(source, detector).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Argument);
            assert!(error.to_string().contains(end), "{error}");
        }
    }
}

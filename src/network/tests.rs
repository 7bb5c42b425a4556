use proptest::prelude::*;

use super::*;
use crate::testing::{assert_close, seeded};

pub(crate) fn complex(re: std::ops::Range<f64>, im: f64) -> impl Strategy<Value = Complex64> {
    (re, -im..im).prop_map(|(re, im)| Complex64::new(re, im))
}

/// Z-matrices, passive and active, whose K by the paper's equation 4 is above 1.05.
pub(crate) fn stable_z() -> impl Strategy<Value = Parameters> {
    let port = || complex(10.0..150.0, 100.0);
    let transfer = |most| (1.0..most, -3.2..3.2).prop_map(|(r, t)| Complex64::from_polar(r, t));
    (port(), transfer(30.0), transfer(200.0), port())
        .prop_map(|(z11, z12, z21, z22)| [[z11, z12], [z21, z22]])
        .prop_filter("stable", |&z| k_of_z(z) > 1.05)
}

fn k_of_z([[z11, z12], [z21, z22]]: Parameters) -> f64 {
    (2.0 * z11.re * z22.re - (z12 * z21).re) / (z12 * z21).norm()
}

#[track_caller]
fn assert_same(found: Parameters, expected: Parameters) {
    for (found, expected) in found.as_flattened().iter().zip(expected.as_flattened()) {
        assert!((found - expected).norm() <= 1e-9 * expected.norm(), "{found} != {expected}");
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn conversions_round_trip(z in stable_z(), reference in 5.0..200.0) {
        let network = TwoPort::from_z(z).unwrap();
        let by_y = TwoPort::from_y(network.y().unwrap()).unwrap();
        let by_s = TwoPort::from_s(network.s(reference).unwrap(), reference).unwrap();
        for other in [network, by_y, by_s, TwoPort::from_abcd(network.abcd())] {
            assert_same(other.z().unwrap(), z);
        }
    }

    #[test]
    fn k_is_the_same_in_every_parameter_set(z in stable_z()) {
        let network = TwoPort::from_z(z).unwrap();
        assert_close(network.stability_factor(), k_of_z(z), 1e-10);
        assert_close(k_of_z(network.y().unwrap()), k_of_z(z), 1e-10);
        assert_close(scattering::stability_factor(network.s(50.0).unwrap()), k_of_z(z), 1e-9);
    }

    #[test]
    fn the_match_is_conjugate_at_both_ports(z in stable_z()) {
        let [[z11, z12], [z21, z22]] = z;
        let network = TwoPort::from_z(z).unwrap();
        let ends = network.conjugate_match().unwrap();
        let input = z11 - z12 * z21 / (z22 + ends.load);
        let output = z22 - z12 * z21 / (z11 + ends.source);
        prop_assert!((input.conj() / ends.source - 1.0).norm() < 1e-10);
        prop_assert!((output.conj() / ends.load - 1.0).norm() < 1e-10);
        let gains = network.transducer_gains(ends);
        assert_close((gains.forward * gains.reverse).sqrt(), matched_gain(k_of_z(z)), 1e-10);
    }

    #[test]
    fn gains_follow_the_mesh_equations(
        z in stable_z(), source in complex(1.0..200.0, 200.0), load in complex(1.0..200.0, 200.0),
    ) {
        let [[z11, z12], [z21, z22]] = z;
        let meshes = ((z11 + source) * (z22 + load) - z12 * z21).norm_sqr();
        let gains = TwoPort::from_z(z).unwrap().transducer_gains(Terminations::new(source, load));
        assert_close(gains.forward, 4.0 * source.re * load.re * z21.norm_sqr() / meshes, 1e-10);
        assert_close(gains.reverse, 4.0 * source.re * load.re * z12.norm_sqr() / meshes, 1e-10);
    }

    #[test]
    fn a_tuners_available_gain_follows_its_law(
        loss_db in 0.0..1.0, centre in complex(20.0..100.0, 50.0), setting in complex(1.0..300.0, 300.0),
    ) {
        let tuner = Tuner::new(TunerLaw { loss_db, far_loss_db: 0.0, centre, vswr: f64::INFINITY });
        let presented = tuner.to_device.output_impedance(setting);
        let gain = tuner.to_device.transducer_gains(Terminations::new(setting, presented.conj())).forward;
        let (h, square) = (10f64.powf(-loss_db / 10.0), ((presented - centre) / (presented + centre.conj())).norm_sqr());
        assert_close(gain, (h * h - square) / (h * (1.0 - square)), 1e-9);
    }

    #[test]
    fn no_settings_within_reach_give_more_power_than_the_best(
        z in stable_z(), vswr in 1.2..4.0, loss_db in 0.0..0.5, centre in complex(40.0..70.0, 25.0),
    ) {
        let tuner = Tuner::new(TunerLaw { loss_db, far_loss_db: 0.0, centre, vswr });
        let cascade = tuner.to_device.then(&TwoPort::from_z(z).unwrap()).then(&tuner.from_device);
        let best = match tuner.best_settings(&cascade).unwrap() {
            BestSettings::Match => cascade.conjugate_match().unwrap(),
            BestSettings::BeyondReach(ends) => ends,
        };
        let reach: f64 = (vswr - 1.0) / (vswr + 1.0);
        for setting in [best.source, best.load] {
            let presented = tuner.to_device.output_impedance(setting);
            prop_assert!(((presented - 50.0) / (presented + 50.0)).norm() <= reach + 1e-9);
        }
        // The settings that present a grid of reflections, out to the edge of the reach.
        let [[a, b], [c, d]] = tuner.to_device.abcd();
        let settings: Vec<Complex64> = (0..120)
            .map(|at| Complex64::from_polar(reach * f64::from(at % 3 + 1) / 3.0, f64::from(at) * 0.157))
            .map(|reflection| scattering::impedance(reflection, 50.0))
            .map(|presented| (a * presented - b) / (d - c * presented))
            .filter(|setting| setting.re > 0.0)
            .collect();
        let gain = |source, load| cascade.transducer_gains(Terminations::new(source, load)).forward;
        let pairs = settings.iter().flat_map(|&source| settings.iter().map(move |&load| gain(source, load)));
        prop_assert!(pairs.fold(0.0, f64::max) <= gain(best.source, best.load) * (1.0 + 1e-9));
    }

    #[test]
    fn renormalising_agrees_with_the_z_matrix(z in stable_z(), r1 in 5.0..200.0, r2 in 5.0..200.0) {
        let references: [f64; 2] = [r1, r2];
        let normalised = nalgebra::DMatrix::from_fn(2, 2, |i, j| {
            z[i][j] / (references[i] * references[j]).sqrt()
        });
        let s = scattering::from_immittance(&normalised, |_| true).unwrap();
        let s = [[s[(0, 0)], s[(0, 1)]], [s[(1, 0)], s[(1, 1)]]];
        let expected = TwoPort::from_z(z).unwrap().s(50.0).unwrap();
        assert_same(scattering::renormalised(s, references).unwrap(), expected);
    }
}

#[test]
fn pads_add_their_losses_and_stay_matched() {
    let [[s11, _], [s21, _]] =
        TwoPort::attenuator(6.0).then(&TwoPort::attenuator(14.0)).s(50.0).unwrap();
    assert!(s11.norm() < 1e-15);
    assert_close(s21.re, 0.1, 1e-14);
}

#[test]
fn negative_port_resistances_are_unstable_whatever_k() {
    let network =
        TwoPort::from_z([[-50.0, 5.0], [40.0, -50.0]].map(|r| r.map(Complex64::from))).unwrap();
    assert!(network.stability_factor() > 1.0);
    assert_eq!(network.conjugate_match(), None);
}

#[test]
fn lone_elements_lack_one_immittance_matrix() {
    assert_eq!(TwoPort::series(Complex64::ONE).z(), None);
    assert_eq!(TwoPort::shunt(Complex64::ONE).y(), None);
}

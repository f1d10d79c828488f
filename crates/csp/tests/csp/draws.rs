//! Published results depend on these values: none may ever change.

use genet_csp::draws::{self, Keyed, Purpose, Stream};

#[test]
fn the_mixer_is_splitmix64() {
    // The generator's first output from the seed 0.
    assert_eq!(draws::mix(0x9e37_79b9_7f4a_7c15), 0xe220_a839_7b1d_cdaf);
}

#[test]
fn streams_are_pinned() {
    let mut stream = Stream::new(1, Purpose::Problem);
    let mut items = [0, 1, 2, 3, 4, 5];
    let drawn = (stream.bits(), stream.below(1000), stream.unit(), stream.chance(0.5));
    stream.shuffle(&mut items);
    assert_eq!((drawn, items), ((5986897221876793666, 205, 0.07680090795833483, false), [0, 2, 1, 5, 3, 4]));
}

#[test]
fn keyed_draws_are_pinned() {
    let keyed = Keyed::new(7, Purpose::Ties);
    assert_eq!(
        [keyed.bits(0, 0), keyed.bits(3, 5), keyed.seed(3, 5)],
        [7022805766056299842, 18174602649481831210, 8874317699942300]
    );
}

#[test]
fn purposes_keep_their_numbers() {
    use Purpose::*;
    let purposes = [
        Problem,
        Start,
        Ties,
        Latch,
        ComparatorOffset,
        AmplifierGain,
        AmplifierOffset,
        Converter,
        Cascade,
        Noise,
        Solver,
        Trial,
        Instance,
        Die,
        Resample,
        Test,
    ];
    assert!(purposes.into_iter().map(|purpose| purpose as u64).eq(1..=16));
}

#[test]
fn scaling_stays_inside_its_range() {
    assert_eq!((draws::below(0, 10), draws::below(u64::MAX, 10)), (0, 9));
    assert!(draws::unit(0) > 0.0 && draws::unit(u64::MAX) < 1.0);
}

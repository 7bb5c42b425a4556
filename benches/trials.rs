//! The trial kernel on one thread, and sweeps on all: `cargo bench --features bench`.

use criterion::{Criterion, Throughput, criterion_main};
use rollett::{Preset, Scenario, study};

const POINT: &str = include_str!("point.toml");
const TRIALS: u64 = 1_000_000;

fn kernel(criterion: &mut Criterion) -> Result<(), Box<dyn std::error::Error>> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut group = criterion.benchmark_group("kernel");
    group.throughput(Throughput::Elements(TRIALS));
    for (name, toml, (key, value)) in [
        ("paper", POINT, ("estimator", "paper")),
        ("weighted", POINT, ("estimator", "weighted")),
        ("sobol", POINT, ("run.sampler", "sobol")),
        ("all sources", include_str!("all-sources.toml"), ("estimator", "paper")),
    ] {
        let mut scenario = Scenario::from_toml(toml)?;
        scenario.set(key, value)?.set("run.trials", &TRIALS.to_string())?.validate()?;
        group.bench_function(name, |bench| {
            bench.iter(|| pool.install(|| study::sweep(&scenario, &())))
        });
    }
    Ok(())
}

fn sweeps(criterion: &mut Criterion) -> rollett::Result<()> {
    let mut group = criterion.benchmark_group("sweep");
    for (name, mut scenario) in [
        ("960 points", Scenario::from_toml(include_str!("sweep.toml"))?),
        ("improved", Scenario::preset(Preset::Improved)),
        ("analyser", Scenario::preset(Preset::Analyser)),
    ] {
        scenario.set("run.trials", "50000")?.validate()?;
        group.throughput(Throughput::Elements(scenario.point_count() * 50_000));
        group.bench_function(name, |bench| bench.iter(|| study::sweep(&scenario, &())));
    }
    Ok(())
}

fn benchmarks() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    kernel(&mut criterion).expect("the kernel's workloads are valid");
    sweeps(&mut criterion).expect("the sweeps' workloads are valid");
}

criterion_main!(benchmarks);

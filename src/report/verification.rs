//! A verification with its figures, its page and its files.

use std::path::{Path, PathBuf};

use super::page::{self, CLAIM_MAP, FigureFile, Illustrated, RIVALS};
use super::sentences::paper_in_full::{name_among_rivals, rig_name};
use crate::diagnostic::{Result, Warning};
use crate::plot::Drawing;
use crate::plot::claim_maps;
use crate::plot::rivals::bound_against_reactance;
use crate::plot::verification::SweepFigures;
use crate::progress::Progress;
use crate::scenario::{Location, Preset, Value};
use crate::store::folder::{RESULTS, SCENARIO, SUMMARY, StagedFolder};
use crate::store::summary;
use crate::study::verify::figure_runs::{CORNER, FigureRuns, bounds_against_reactance};
use crate::study::{Study, Verification, verify_each};
use crate::table::words::location_in_words;
use crate::table::{Cell, Format, Layout, SharedClaim, Table};

pub(crate) const PAGE: &str = "report.html";

/// Where on resistance against reactance the claim holds, for each rig that was run.
fn claim_map(found: &Verification, claim: SharedClaim) -> Option<Drawing> {
    let panels = match &found.paper_answer {
        Some(answer) => {
            let without_remedies =
                found.presets.iter().filter(|rig| rig.preset != Preset::Improved);
            let panels = without_remedies.map(|rig| (rig_name(rig.preset), &rig.map));
            Vec::from_iter(panels.chain([(rig_name(Preset::Practical), &answer.practical)]))
        }
        None => {
            let with_real_parts =
                found.bench_parts.as_ref().map(|parts| ("With real parts", &parts.map));
            Vec::from_iter([("This rig", &found.map)].into_iter().chain(with_real_parts))
        }
    };
    claim_maps(&panels, claim)
}

/// The bound of every preset that has no strays, against the unknown's reactance.
fn rivals(study: &Study<'_>, claim: SharedClaim) -> Result<Option<Drawing>> {
    let curve = |&preset: &Preset| {
        Ok((
            name_among_rivals(preset),
            bounds_against_reactance(preset, &*study.scenario()?, &study.observer)?,
        ))
    };
    let without_strays = Preset::ALL.iter().filter(|&&preset| preset != Preset::Practical);
    let curves: Vec<_> = without_strays.map(curve).collect::<Result<_>>()?;
    let corner = Location::of(CORNER.map(|(key, value)| (key, Value::Number(value))).to_vec());
    bound_against_reactance(
        &curves,
        claim,
        &format!(
            "At {}, without stray capacitance. The rivals have no resonator or correction.",
            location_in_words(&corner)
        ),
    )
}

impl Illustrated {
    /// Runs the studies, hands `take` each row of the sweep, and draws their results.
    fn run(study: &Study<'_>, take: &mut dyn FnMut(Vec<Cell>) -> Result<()>) -> Result<Self> {
        let (scenario, progress) = (&*study.scenario()?, &study.observer);
        let (layout, mut sweep_figures) = (Layout::of(scenario), SweepFigures::new(scenario)?);
        let verification = verify_each(scenario, progress, &mut |row| {
            let cells = layout.sweep_cells(&row);
            sweep_figures.add(&cells).and_then(|()| take(cells))
        })?;
        progress.begin("Figures", 1);
        let runs = FigureRuns::gather(scenario, &verification.worst, progress)?;
        let file = |(stem, drawing): (String, Drawing)| {
            Ok(FigureFile { name: format!("{stem}.svg"), svg: drawing.to_svg()?, drawing })
        };
        let mut drawings = sweep_figures.draw(&verification.worst, runs)?;
        drawings.extend(claim_map(&verification, layout.claim).map(|map| (CLAIM_MAP.into(), map)));
        if !verification.instruments.is_empty() {
            drawings.extend(rivals(study, layout.claim)?.map(|figure| (RIVALS.into(), figure)));
        }
        Ok(Self {
            scenario: scenario.clone(),
            warnings: [scenario.warnings(), verification.summary.warnings()].concat(),
            figures: drawings.into_iter().map(file).collect::<Result<_>>()?,
            verification,
        })
    }

    /// Adds every file to a folder that has the results, and installs it.
    fn save(&self, mut folder: StagedFolder<'_>) -> Result<Option<PathBuf>> {
        folder.write_scenario(SCENARIO, &self.scenario)?;
        folder.write(PAGE, page::page(self))?;
        self.figures.iter().try_for_each(|figure| folder.write(&figure.name, &figure.svg))?;
        let summary = summary::text(&self.scenario, &self.verification, &self.warnings, &folder);
        folder.write(SUMMARY, &summary)?;
        folder.install()
    }
}

/// Like [`Report::new`] and [`Report::save`], with the rows going straight to their file.
#[cfg(feature = "cli")]
pub(crate) fn verify_into(
    study: &Study<'_>,
    folder: &Path,
) -> Result<(Illustrated, Option<PathBuf>)> {
    let mut folder = StagedFolder::new(folder)?;
    let (file, path) = folder.create(RESULTS)?;
    let columns = Layout::of(&*study.scenario()?).sweep_columns();
    let mut results =
        crate::table::TableWriter::new(columns, Format::Csv, file, &path.to_string_lossy())?;
    let illustrated = Illustrated::run(study, &mut |cells| results.row(&cells))?;
    results.finish()?;
    let earlier = illustrated.save(folder)?;
    Ok((illustrated, earlier))
}

/// A verification as `rollett verify` presents it.
pub struct Report {
    illustrated: Illustrated,
    results: Table,
}

impl Report {
    /// Verifies the study's scenario, and draws the figures.
    pub fn new(study: &Study<'_>) -> Result<Self> {
        let mut results = Layout::of(&*study.scenario()?).sweep_table();
        let illustrated = Illustrated::run(study, &mut |cells| {
            results.push(cells);
            Ok(())
        })?;
        Ok(Self { illustrated, results })
    }

    /// The typed answer.
    pub fn verification(&self) -> &Verification {
        &self.illustrated.verification
    }

    /// The row of every point.
    pub fn results(&self) -> &Table {
        &self.results
    }

    /// The warnings of the scenario and of its sweep.
    pub fn warnings(&self) -> &[Warning] {
        &self.illustrated.warnings
    }

    /// One page that needs no other file.
    pub fn to_html(&self) -> String {
        page::page(&self.illustrated)
    }

    /// Writes the page, the results, the summary, the scenario and the figures into `folder`.
    /// Returns the subfolder that an earlier, different run was moved to.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Option<PathBuf>> {
        let mut folder = StagedFolder::new(folder.as_ref())?;
        let (file, path) = folder.create(RESULTS)?;
        self.results.write(Format::Csv, file, &path.to_string_lossy())?;
        self.illustrated.save(folder)
    }
}

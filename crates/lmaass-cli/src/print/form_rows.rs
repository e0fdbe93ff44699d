//! The output of `export`: one row for each form of a survey.

use lmaass::{BallRecord, ComplexRecord, Event, FORMAT_VERSION, FormRecord, Settings};
use lmaass_survey::{Folder, Job, StoredForm};
use serde::Serialize;
use serde_json::json;

use super::Printer;
use crate::arguments::Format;
use crate::failure::Failure;

const CSV_HEADER: &str = "label,level,character,r_mid,r_rad,parity,twin,fricke,atkin_lehner,\
    root_number,central_order,first_zero_mid,first_zero_rad,zeros,trust";
const TABLE_HEADER: &str =
    "label,level,r,parity,twin,Atkin-Lehner,root number,central order,first zero,zeros,trust";

#[derive(Serialize)]
pub struct FormRow {
    #[serde(flatten)]
    form: FormRecord,
    central_order: u32,
    /// Absent if there is no zero up to the survey's height.
    first_zero: Option<BallRecord>,
    zeros: usize,
    /// The root number, for a self-dual form.
    #[serde(skip)]
    sign: Option<i8>,
}

impl FormRow {
    /// Reads the whole folder, so that a damaged file stops the export before it has written a row.
    pub fn all(
        folder: &Folder,
        digits: Option<u32>,
        settings: &Settings,
    ) -> Result<Vec<Self>, Failure> {
        let (stored, forms) = (folder.job().digits, folder.forms());
        if let Some(digits) = digits.filter(|digits| !(1..=stored).contains(digits)) {
            return Err(Failure::BadInput(format!(
                "the survey has {stored} digits, so it cannot give {digits}; `survey --extend` adds more"
            )));
        }
        let steps = forms.size_hint().1.unwrap_or(0) as u64;
        settings.report(Event::Stage { name: "reading the forms", steps });
        let forms = forms.inspect(|_| settings.report(Event::Advanced(1)));
        forms.map(|form| Self::new(form?, digits.unwrap_or(stored))).collect()
    }

    fn new(stored: StoredForm, digits: u32) -> Result<Self, Failure> {
        let StoredForm { mut form, r, root_number, zeros, central_order, .. } = stored;
        let first_zero = zeros.first().map(|zero| BallRecord::new(&zero.to_ball(), digits));
        if form.r.mid.split_once('.').is_some_and(|(_, decimals)| decimals.len() > digits as usize)
        {
            form.r = BallRecord::new(&r, digits)?;
            form.root_number = ComplexRecord::new(&root_number, digits)?;
        }
        let sign = stored.self_dual.then_some(if root_number.re.is_negative() { -1 } else { 1 });
        Ok(Self {
            form,
            central_order,
            first_zero: first_zero.transpose()?,
            zeros: zeros.len(),
            sign,
        })
    }

    /// The text under a heading of either format.
    fn cell(&self, heading: &str) -> String {
        let Self { form, first_zero, sign, .. } = self;
        let signed = |sign: i8| format!("{sign:+}");
        let cell = match heading {
            "label" => form.label.clone(),
            "level" => Some(form.level.to_string()),
            "character" => Some(form.character.to_string()),
            "r" | "r_mid" => Some(form.r.mid.clone()),
            "r_rad" => Some(form.r.rad.clone()),
            "parity" => Some(form.parity.clone()),
            "twin" => form.twin.map(|twin| twin.to_string()),
            "fricke" => sign.map(|sign| signed(if form.parity == "odd" { -sign } else { sign })),
            "atkin_lehner" | "Atkin-Lehner" => {
                let signs =
                    form.atkin_lehner.iter().map(|(prime, sign)| format!("{prime}:{sign:+}"));
                Some(signs.collect::<Vec<_>>().join(" "))
            }
            "root_number" | "root number" => {
                Some(sign.map_or_else(|| super::complex(&form.root_number), signed))
            }
            "central_order" | "central order" => Some(self.central_order.to_string()),
            "first_zero_mid" | "first zero" => first_zero.as_ref().map(|zero| zero.mid.clone()),
            "first_zero_rad" => first_zero.as_ref().map(|zero| zero.rad.clone()),
            "zeros" => Some(self.zeros.to_string()),
            "trust" => Some(form.trust.clone()),
            _ => None,
        };
        cell.unwrap_or_default()
    }
}

impl Printer<'_> {
    pub fn form_rows(&mut self, job: &Job, forms: Vec<FormRow>) -> Result<(), Failure> {
        let cells = |header: &[&str], form: &FormRow| -> Vec<String> {
            header.iter().map(|heading| form.cell(heading)).collect()
        };
        match self.format {
            Format::Json => {
                self.json(&json!({ "format_version": FORMAT_VERSION, "job": job, "forms": forms }))
            }
            Format::Csv => {
                let header: Vec<_> = CSV_HEADER.split(',').collect();
                self.csv(&header, forms.iter().map(|form| cells(&header, form)))
            }
            Format::Table => {
                let is_used =
                    |heading: &&str| forms.iter().any(|form| !form.cell(heading).is_empty());
                let header: Vec<_> = TABLE_HEADER.split(',').filter(is_used).collect();
                self.table(
                    &header,
                    &forms.iter().map(|form| cells(&header, form)).collect::<Vec<_>>(),
                )
            }
        }
    }
}

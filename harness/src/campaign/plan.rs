//! What makes two runs the same campaign.

use std::collections::BTreeMap;

use bigstep_reports::{digest, shell_words};
use serde::{Deserialize, Serialize};

use super::Options;
use crate::{Bench, Error};

/// The settings in which the shards of one campaign may differ.
const OF_A_SHARD: [&str; 2] = ["--shard", "--seed"];

/// Everything that the user chose and that the programs depend on, in words.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Plan(BTreeMap<String, String>);

impl Plan {
    pub(super) fn new(languages: &[Vec<Bench<'_>>], options: &Options) -> Plan {
        let given = |value: Option<String>| value.unwrap_or_else(|| "none".to_owned());
        let listed = |names: Vec<String>| given(Some(names.join(", ")).filter(|list| !list.is_empty()));
        let dialects = || languages.iter().filter_map(|benches| Some(&benches.first()?.dialect));
        let readings = dialects().flat_map(|dialect| dialect.options(dialect.pinned));
        let compilers = languages.first().into_iter().flatten().map(|bench| bench.compiler.identity());
        let settings = [
            ("--seed", options.seed.to_string()),
            ("--shard", options.shard.to_string()),
            ("--size", given(options.size.map(|size| size.to_string()))),
            ("--count", given(options.count.map(|count| count.to_string()))),
            ("--time", given(options.time.map(|time| format!("{time:?}")))),
            ("--lang", listed(dialects().map(|dialect| dialect.language.info().name.to_owned()).collect())),
            ("--reading", listed(readings.map(|(id, option)| format!("{id}={option}")).collect())),
            ("compiler", listed(compilers.map(|identity| shell_words(&identity.arguments)).collect())),
        ];
        Plan(settings.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    /// A name that all shards share.
    pub(super) fn name(&self) -> String {
        let shared = self.0.iter().filter(|(name, _)| !OF_A_SHARD.contains(&name.as_str()));
        digest(&shared.map(|(name, value)| format!("{name} {value}\n")).collect::<String>())
    }

    /// Fails, and names a difference, unless the stored campaign is this one.
    pub(super) fn must_be(&self, stored: &Plan) -> Result<(), Error> {
        for (setting, then) in &stored.0 {
            if let Some(now) = self.0.get(setting).filter(|now| *now != then) {
                return Err(Error::OtherCampaign {
                    setting: setting.clone(),
                    then: then.clone(),
                    now: now.clone(),
                });
            }
        }
        Ok(())
    }
}

# What each figure shows with the default parameters, for a reader who cannot see it.
start_here:
  msy: Growth is a dome over biomass. A level line for constant catch touches its top, and a rising line for constant effort cuts through that point.
  two_policies: Biomass over 50 years. Under a constant catch the median stock falls to nothing in about 22 years, and under a constant effort it stays level.
  first_sweep: Mean catch against effort, as three domes. The rougher the sea, the lower the peak and the further to the left.
  four_papers: A loop of four steps. Observing is Conrad's question, deciding is Gatto and Rinaldi's, harvesting is Kizner's, and growing is Sissenwine's.
sissenwine:
  two_seas: Without autocorrelation the sea jitters and the catches stay in a narrow band. With it the sea has long spells and the band is much wider. Both medians lie below MSY.
  table_3_sampling_error: The mean catch falls with variance and autocorrelation in four panels. Every published value lies inside its band, and most lie above the converged value.
  loss_and_collapse: Two maps over variance and autocorrelation. The loss grows towards the top right, and collapse appears only in that corner.
  table_4_against_lognormal: Sixteen stocks scatter widely. The point for all of them together lies near the lognormal with a variance of 0.25.
  explorer: Catch and biomass stay in wide, level bands, with medians a little below their levels at MSY.
  tables_2_1_to_2_3: Twelve maps of catch by year in the mildest sea. Most runs stay near MSY.
  tables_2_4_to_2_6: Twelve maps of catch by year in the middle sea. The runs spread widely, most of all for the quick stock.
  tables_2_7_to_2_9: Twelve maps of catch by year in the roughest sea. With high autocorrelation a dark band of collapsed fisheries forms along the bottom.
gatto_rinaldi:
  figure_1: Catch against recruits. Effort is a gentle line from the origin. Escapement is zero at first and then steeper, and they cross at the steady state.
  mean_catch: The midpoint of a poor year and a rich one lies below the bent curve. The catch that is lost rises in straight lines with the variance, more steeply for a larger bend.
  figure_3: Recruits rise with spawners and level off. The curve is steep at the heavily fished point Q, and flat at the lightly fished point P.
  bounding_paths: At P the catch under escapement has the wider band. At Q effort has the wider band, although its catch moves more smoothly.
  figure_2: Escapement's variance rises steeply with the noise, and crosses the paper's bound for effort. Effort's true variance lies far below both.
  which_swings_more: Effort's swings over escapement's rise with the share taken. The extremes pass 1 at a share of 0.5, and the variance at 0.67.
  explorer: The two catches rise and fall together, and escapement's swings further.
conrad:
  figure_2: The herring falls from 12,000 kt in 1950 to almost nothing by 1970, while the harvest peaks in the 1960s. It passes the safe minimum again in 1988.
  figure_3: Four curves predict the herring's biomass almost alike, and all lag behind its sudden changes.
  figure_1: The sustainable harvest is a dome. The quota line starts at 2,500 kt and crosses the dome near its top, at 5,000 kt.
  figure_4: Without noise the biomass glides from 2,500 kt up to 5,000 kt, and the harvest rises with it.
  figure_5: With random recruitment the biomass wanders above the safe minimum, and the harvest follows it.
  figure_6: With poor surveys the harvest jumps between nothing and over 2,000 kt. The stock is below the safe minimum only at the start.
  figure_7: With both noises the harvest jumps, and the stock falls below the safe minimum both early and late in the century.
  when_breaches_happen: The yearly risk peaks in the first years. It then falls almost to zero with either noise alone, and to about 4% with both.
  stability: The largest root stays below 1 for a line that is drawn afresh. For the line as it was set, it passes 1 at a rate of about 1.4.
  explorer: The stock's band reaches down to the safe minimum, and the harvest's band runs from nothing to about 2,500 kt.
kizner:
  critical_level: For each of three curves, the multiplier under catch passes 1 directly below the peak of production. Under effort it does so at a lower biomass.
  figure_1: The hake's CPUE dips below the critical level in the 1970s, when effort is highest. It stays above the critical boundary throughout.
  confidence_region: A long, thin ridge runs from a low r and high K to a high r and low K. Our estimate and the published one both lie on it.
  error_growth: The error shrinks about a thousandfold in the models driven by effort, far less in those driven by catch, and not at all in the central difference.
  saw_tooth: The fit to the raw data zigzags, and its teeth grow in the forecast. The fit to smoothed data has much smaller teeth.
  tac_forecasts: Six forecasts of the quota begin between 210 and 400 kt. Four lie close together, Lleonart's is highest, and the central difference zigzags.
  explorer: For a stock left of the peak, the error grows under catch, fades under effort, and zigzags under the central difference.
policies:
  shapes: Fishing rate against the survey. Constant effort is level, the hockey stick rises and then levels off, and escapement and Conrad's line go on rising.
  yield_won_back: For the slower stock most feedback rules gain, and escapement by effort gains most. For the quick stock the quotas lose, and only the rules that set an effort gain.
  trade_offs: Escapement by effort has the largest catch and the least risk, but an unsteady catch. Constant effort is the steadiest, with a low catch and the most risk.
  catch_against_effort: The chance of collapse climbs to over 0.8 as a constant catch nears MSY, and climbs sooner with autocorrelation. Under constant effort it stays near zero.
  reed: For a known stock the best quota is zero up to 47.5 and then rises in a line. With a poor survey it starts sooner, and stays nearly level.
herring_rules:
  estimates: Surveys scatter widely about the true stock. The moving average is the most jagged of three estimates, and the bounded filter is the smoothest.
  paths: Conrad's line holds the stock nearest the safe minimum, with a wild catch. The other rules hold larger stocks, and the coastal states' rule has the steadiest catch.
  front: Conrad's line has a risk of 0.95. The thrifty rule and the patient line have the same value at about a third of that risk. The coastal states' rule has a lower value.
own_stock:
  kobe: The hake moves from the green quarter through the red one and back to green by 1988. The cloud of possible states for that year is wide.
  history: The catch peaks at 600 kt in 1972. The stock falls below Bmsy in the 1970s, while fishing is above Fmsy, and then recovers a little.
  replay: ICES's rule on the textbook model catches much and depletes the most stocks. The advice lies beside what really happened, with about one stock in six depleted.
  projections: Under last year's catch the stock rises. A catch of MSY lowers it, and ends some futures. Under the advice rule the stock stays level and the catch varies.
  biomass: The biomass falls until the late 1970s, within a very wide band. The data narrow the priors for the two noises most.
  fit: The fitted index follows the observed one closely, and the residuals change sign often.
  retrospective: The shorter fits lie close together, a little below the full one. The hindcasts are within a tenth of the observed index.
state_space:
  classic_intervals: Twenty short intervals scatter about the true MSY, and only two of them hold it.
  filter: With no process error the estimate drifts far from the truth. With a little it follows the truth, and with a lot it copies the index.
  posterior: The band of the posterior holds the true stock through its fall and recovery. The data narrow most priors, but not that of the start.
  state_space_intervals: Twenty much longer intervals, of which eighteen hold the true MSY.
  albacore: The index falls by more than half. The stock moves from the green quarter of the Kobe plot to the red one.
herring_since:
  histories: The herring peaks near 1998 and 2008, and then slides towards the safe minimum. The recent assessments lie well below the paper's series where they overlap.
  luck: Recruitment is up to three times the expected in spells before 2010. After that it is mostly below the expected, but for a peak near 2022.
  replays: Driven by catch, every curve takes the stock to almost nothing. Driven by the share, each keeps a living stock but misses the peaks.
  mistakes: The forecasts were about twice the assessed stock in 2010, and closer since. The catch has been above the advice in every year since 2013.
  contest: The higher line, the rising share and the thrifty rule keep the yearly risk under 5% in all six worlds. The coastal states' rule is the steadiest.
reversals:
  where_noise_falls: As the stock follows the sea more closely, the catch falls with noise on both, stays at MSY with noise on growth, and rises towards MSY with noise on capacity.
  runs_of_years: For power curves, escapement's lead turns negative at an autocorrelation of about 0.4. For Ricker's and Beverton and Holt's it stays positive, unless the luck falls on capacity.
  ranking_overturned: The survey error that ends escapement's lead falls as the mean growth rises. The lead plunges if every fish can be taken, and falls gently if at most 90% can be.
  an_old_survey: With last year's survey no quota line does better than constant effort. Three quota rules lose their whole gain after one year, and two effort rules keep most of theirs.
real_stocks:
  herring: Production per tonne falls a little with biomass, and scatters most when the stock is tiny. The largest residuals are between 1970 and 1986.
  map: Nearly all stocks are less productive than Sissenwine's cases. Their variances and autocorrelations cover his range, and go beyond it.
  loss_and_gain: With noise on both, most stocks lose a little and win back part of it. With noise on growth they lose nothing, and with noise on capacity the loss is negative.
ages:
  year_class: A year class of cod grows to two and a half times its first biomass. The rockfish's gains less than a half, and the sardine's dwindles almost at once.
  loss: Spells raise the loss of the cod and the rockfish, and lower the sardine's. Equation 3 fits independent years, and overstates the loss in spells.
  lead: Escapement leads for the sardine, and trails for the cod in every sea. For the rockfish it trails a little, except in the longest spells.
  real_cod: Most real cod lose 1% to 2% of MSY, as the invented cod does. Escapement's lead falls as the growth ahead of a year class rises. Most real cod lie near a lead of zero, well above the invented cod.
  sparing: Escapement takes the largest share when the fish are small, and the sparing rule when they are large. That rule's lead levels off at 5%, while its closures go on rising.
  multipliers: Under a fixed catch the multiplier is above 1 below Bmsy, for all three stocks. Under a fixed effort it is always below 1.
  explorer: A year class of cod grows before it dwindles. The catch under constant escapement swings more widely than under constant effort.
what_holds:
  map: Sissenwine's loss holds with spells and surveys, and weakens otherwise. Escapement's lead reverses with ages and real cod, and with a poor or old survey if its rival is an exact effort. Conrad's and Kizner's results never reverse, but weaken for some stocks.

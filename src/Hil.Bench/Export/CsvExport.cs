using System.Globalization;
using System.Text;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Export;

/// <summary>A run as CSV, streamed from the store.</summary>
public static class CsvExport
{
    /// <summary>A row for each raw reading, with its pattern in the columns e0, e1 and so on.</summary>
    public static void WriteReadings(StoredRun run, string path, CancellationToken cancellationToken) =>
        TextFile.WriteText(path, csv =>
        {
            var groups = run.Groups();
            var elements = groups.Select(group => group.Elements).DefaultIfEmpty().Max();
            var name = UserText.CsvCell(run.Summary().Name);
            var units = new ReadingUnits(run, BenchFile.Of(run));

            // A column for each unit that the run has. A row fills the one of its own receiver.
            string[] powerUnits =
            [
                .. groups.Select(group => units.PowerUnitOf(group.Ap)).Distinct().DefaultIfEmpty(PowerUnit.Dbm),
            ];
            csv.WriteLine(
                "run,phase,ap,step,index,stream,taken,frequency_hz,theta_deg,phi_deg,re,im,"
                    + $"{string.Join(',', powerUnits.Select(PowerUnit.ColumnOf))},disturbance"
                    + string.Concat(Enumerable.Range(0, elements).Select(n => Invariant($",e{n}")))
            );
            var row = new StringBuilder();
            // A run that is still recording is exported as it stood.
            foreach (var chunk in run.Chunks().Take(groups.Sum(group => group.Chunks)))
            {
                cancellationToken.ThrowIfCancellationRequested();
                var place = Invariant($"{name},{PhaseName.Of(chunk.Key.Phase)},{chunk.Key.Ap},{chunk.Key.Step}");
                var conditions = Invariant(
                    $"{chunk.Taken:O},{chunk.Frequency.Hertz},{chunk.Direction?.Theta.Degrees},{chunk.Direction?.Phi.Degrees}"
                );
                var offsetDb = units.PowerOffsetDb(chunk);
                var column = Array.IndexOf(powerUnits, units.PowerUnitOf(chunk.Key.Ap));
                for (var i = 0; i < chunk.Readings.Count; i++)
                {
                    var z = chunk.Readings[i];
                    row.Clear()
                        .Append(
                            CultureInfo.InvariantCulture,
                            $"{place},{(chunk.IsSounding ? chunk.Key.Index : i)},{(chunk.IsSounding ? i : chunk.Port)},{conditions},"
                        );
                    _ = chunk.HasPhase
                        ? row.Append(CultureInfo.InvariantCulture, $"{z.Real},{z.Imaginary},")
                        : row.Append(",,");
                    row.Append(',', column)
                        .Append(CultureInfo.InvariantCulture, $"{(20 * Math.Log10(z.Magnitude)) + offsetDb}")
                        .Append(',', powerUnits.Length - column)
                        .Append(CultureInfo.InvariantCulture, $"{chunk.Disturbance}");
                    csv.WriteLine(AppendLevels(row, chunk.PatternOf(i), elements));
                }
            }
        });

    /// <summary>A row for each UAV in each interval.</summary>
    public static void WriteRates(StoredRun run, string path, CancellationToken cancellationToken) =>
        TextFile.WriteText(path, csv =>
        {
            var name = UserText.CsvCell(run.Summary().Name);
            csv.WriteLine(
                "run,interval,time,uav,serving,predicted_rate,measured_rate,evm"
                    + ",uncalibrated_predicted_rate,uncalibrated_measured_rate"
                    + ",predicted_low,predicted_high,paper_rate"
            );
            foreach (var interval in run.Intervals())
            {
                cancellationToken.ThrowIfCancellationRequested();
                var without = interval.Uncalibrated;
                for (var k = 0; k < interval.Serving.Count; k++)
                {
                    csv.WriteLine(
                        Invariant(
                            $"{name},{interval.Index},{interval.Time},{k},{string.Join(' ', interval.Serving[k])},{interval.PredictedRates[k]},{interval.MeasuredRates?[k]},{interval.Evm[k]},{without?.PredictedRates[k]},{without?.MeasuredRates?[k]}"
                        )
                            + Invariant(
                                $",{interval.PredictedLow?[k]},{interval.PredictedHigh?[k]},{interval.PaperRates?[k]}"
                            )
                    );
                }
            }
        });

    private static StringBuilder AppendLevels(StringBuilder row, Pattern pattern, int columns)
    {
        foreach (var level in pattern.Levels)
        {
            row.Append(',').Append(level);
        }

        return row.Append(',', columns - pattern.Count);
    }
}

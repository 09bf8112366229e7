using Hil.Bench.Calibrating;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Drivers.Radios;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>The level that a horn of known gain gave at one frequency.</summary>
internal sealed record HornLevel(double FrequencyHz, double GainDbi, double LevelDb);

/// <summary>
/// A reference horn, measured in the surface's place. By substitution, gain = level - horn's level + horn's gain.
/// </summary>
/// <param name="Conditions">What must be the same for the surface, in words.</param>
/// <param name="Levels">In order of frequency.</param>
internal sealed record HornReference(string RunId, string Conditions, IReadOnlyList<HornLevel> Levels)
{
    /// <summary>
    /// The receiver, the source's level and the gate, in words. A reference applies only where they are the same.
    /// </summary>
    public static string ConditionsOf(ProcedureRequest request)
    {
        var receiver = request.Station.Receiver;
        var powerMatters = !receiver.Capabilities.HasSource && request.Station.Source is not IRadio { HasScale: false };
        var power = powerMatters ? Invariant($" at {request.Bench.Receiver.SourcePower?.Milliwatts:G4} mW") : "";
        var radios = request.Station.Devices.OfType<IRadio>().Select(radio => $", {radio.Name} with {radio.Setting},");
        return StoredCalibrations.DeviceOf(receiver.Identity.ToString())
            + string.Concat(radios)
            + power
            + (request.Gate is null ? " without a gate" : " with a gate");
    }

    /// <param name="id">A run, or <c>latest</c>.</param>
    /// <exception cref="InputException">
    /// There is none, or it does not apply to what the request has required.
    /// </exception>
    public static HornReference Find(ProcedureRequest request, string id)
    {
        var run =
            id == RunStore.Latest
                ? request.Store.FindCompleted(ReferenceProcedure.ProcedureName)
                : request.Store.Find(id);
        if (
            run?.Summary().Procedure != ReferenceProcedure.ProcedureName
            || run.Result<HornReference>() is not { } reference
        )
        {
            throw request.Options.Refuse("reference", "a completed run of hil reference, or latest when there is one");
        }

        if (reference.Conditions != ConditionsOf(request))
        {
            throw new InputException(
                $"The horn of run {run.Id} was measured on {reference.Conditions}, "
                    + $"and this is {ConditionsOf(request)}; measure it again."
            );
        }

        foreach (var frequency in request.FrequencyExtremes)
        {
            reference.RequireCovers(frequency, run.Id);
        }

        return reference;
    }

    /// <summary>What turns a level into dBi. It is linear between the frequencies that were measured.</summary>
    public double OffsetDb(double hertz)
    {
        var below = Levels.LastOrDefault(level => level.FrequencyHz <= hertz, Levels[0]);
        var above = Levels.FirstOrDefault(level => level.FrequencyHz >= hertz, Levels[^1]);
        var share =
            above.FrequencyHz > below.FrequencyHz
                ? (hertz - below.FrequencyHz) / (above.FrequencyHz - below.FrequencyHz)
                : 0;
        return double.Lerp(below.GainDbi - below.LevelDb, above.GainDbi - above.LevelDb, share);
    }

    private void RequireCovers(Frequency frequency, string runId)
    {
        const double Tolerance = SurfaceCalibration.FrequencyTolerance;
        var lowest = Levels[0].FrequencyHz;
        var highest = Levels[^1].FrequencyHz;
        if (frequency.Hertz < lowest * (1 - Tolerance) || frequency.Hertz > highest * (1 + Tolerance))
        {
            throw new InputException(
                Invariant($"The horn of run {runId} was measured ")
                    + Invariant($"from {lowest / 1e9:0.######} to {highest / 1e9:0.######} GHz, ")
                    + Invariant($"and {frequency.Gigahertz:0.######} GHz is needed; measure it there.")
            );
        }
    }
}

using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Results;

/// <summary>The calibration of one surface, at one frequency or several.</summary>
public sealed record SurfaceCalibration(Surface Surface, IReadOnlyList<FrequencyFit> Fits)
{
    /// <summary>
    /// The share by which a frequency may differ from a calibrated one. It lets 25 mm pass as 12 GHz, and is far
    /// narrower than an element's resonance.
    /// </summary>
    internal const double FrequencyTolerance = 1e-3;

    /// <summary>The identity of the surface's controller; null when it is not known.</summary>
    public string? Device { get; init; }

    /// <summary>When the surface was measured; null when that is not known.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>
    /// Whatever else held while it was measured: the receiver, the source's power, the settling time.
    /// </summary>
    public IReadOnlyDictionary<string, string> Conditions { get; init; } = new Dictionary<string, string>();

    /// <summary>What messages call this calibration: its file's name, once it has one.</summary>
    public string Source { get; init; } = "the calibration";

    /// <summary>The worst validation error over the frequencies.</summary>
    public double? ValidationNmseDb => Fits.Max(fit => fit.Summary.ValidationNmseDb);

    /// <summary>
    /// The worst prediction error over the frequencies: the figure to compare with a requested accuracy.
    /// </summary>
    public double PredictionNmseDb => Fits.Max(fit => fit.Summary.PredictionNmseDb);

    /// <summary>The elements that are dead at any frequency.</summary>
    public IReadOnlyList<int> DeadElements => [.. Fits.SelectMany(fit => fit.Summary.DeadElements).Distinct().Order()];

    /// <summary>The elements that are stuck at any frequency.</summary>
    public IReadOnlyList<int> StuckElements =>
        [.. Fits.SelectMany(fit => fit.Summary.StuckElements).Distinct().Order()];

    /// <summary>Signs that something is wrong with the surface or the measurement, over all frequencies.</summary>
    public IReadOnlyList<string> Warnings => Collect(summary => summary.Warnings);

    /// <summary>What the readings could not determine, over all frequencies.</summary>
    public IReadOnlyList<string> Undetermined => Collect(summary => summary.Undetermined);

    /// <summary>The fit at a frequency.</summary>
    /// <exception cref="InputException">
    /// No calibrated frequency is within 0.1% of this one, or its feeder is all zero.
    /// </exception>
    public FrequencyFit At(Frequency frequency)
    {
        var nearest = Fits.MinBy(fit => Math.Abs(fit.Frequency.Hertz - frequency.Hertz))!;
        if (nearest.Response.Feeder.All(coefficient => coefficient == 0))
        {
            throw new InputException(
                $"{Source}: every coefficient of its feeder is zero, so no pattern would change anything; "
                    + "calibrate again."
            );
        }

        if (Math.Abs((nearest.Frequency.Hertz / frequency.Hertz) - 1) <= FrequencyTolerance)
        {
            return nearest;
        }

        throw new InputException(
            $"{Source}: it was measured at {string.Join(", ", Fits.Select(fit => Describe(fit.Frequency)))}, "
                + $"not at {Describe(frequency)}; calibrate at that frequency."
        );
    }

    /// <summary>The fit for a surface that is about to be used, at that surface's frequency.</summary>
    /// <param name="device">
    /// Its controller's identity. It is compared when both this and the calibration's are known.
    /// </param>
    /// <exception cref="InputException">The calibration belongs to another device, grid or frequency.</exception>
    public FrequencyFit For(Surface surface, string? device)
    {
        RequireDevice(device);
        if (Describe(surface) == Describe(Surface) && !Surface.Layout.Matches(surface.Layout))
        {
            throw new InputException(
                $"{Source}: it is for other positions or controls than this surface has; calibrate this surface."
            );
        }

        if (Describe(surface) != Describe(Surface))
        {
            throw new InputException(
                $"{Source}: it is for {Describe(Surface)}, not for {Describe(surface)}; calibrate this surface."
            );
        }

        return At(surface.Frequency);
    }

    /// <summary>The fit at a frequency, or null where <see cref="At"/> would refuse it.</summary>
    internal FrequencyFit? Near(Frequency frequency) =>
        Fits.Any(fit => Math.Abs((fit.Frequency.Hertz / frequency.Hertz) - 1) <= FrequencyTolerance)
            ? At(frequency)
            : null;

    internal void RequireDevice(string? device)
    {
        if (device is not null && Device is not null && device != Device)
        {
            throw new InputException(
                $"{Source}: it belongs to the device {UserText.Quote(Device)}, not to {UserText.Quote(device)}; "
                    + "calibrate this one."
            );
        }
    }

    internal static string Describe(Frequency frequency) => Invariant($"{frequency.Gigahertz:0.######} GHz");

    internal static string Describe(Surface surface)
    {
        var layout = surface.Layout;
        var count = layout.ElementGrid is null
            ? Invariant($"{layout.ElementCount}")
            : Invariant($"{surface.Columns} x {surface.Rows}");
        var shared = layout.Controls is null ? "" : Invariant($" over {layout.RadiatorCount} radiators");
        var places = layout.RadiatorGrid switch
        {
            null => "at listed positions",
            { } grid when grid.PitchX == grid.PitchY => Invariant($"at a pitch of {1e3 * grid.PitchX:G4} mm"),
            { } grid => Invariant($"at a pitch of {1e3 * grid.PitchX:G4} x {1e3 * grid.PitchY:G4} mm"),
        };
        return Invariant($"{count} elements of {surface.WireLevels} levels{shared} {places}");
    }

    // What holds at every frequency is said once.
    private string[] Collect(Func<FitSummary, IEnumerable<string>> messages)
    {
        string Qualified(IGrouping<string, FrequencyFit> message)
        {
            var frequencies = string.Join(", ", message.Select(fit => Describe(fit.Frequency)));
            return message.Count() == Fits.Count ? message.Key : $"At {frequencies}: {message.Key}";
        }

        var byMessage = from fit in Fits from message in messages(fit.Summary) group fit by message;
        return [.. byMessage.Select(Qualified)];
    }
}

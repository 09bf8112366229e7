using Hil.Bench.Files;
using Hil.Bench.Stations;
using Hil.Calibration.Gating;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Drivers.Receivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Measuring;

/// <summary>A time gate, and the sweep that is taken around each frequency for it.</summary>
internal sealed record GateSettings(TimeGate Gate, double SpanHertz, int Points)
{
    /// <summary>The key under which a calibration records its gate.</summary>
    public const string ConditionKey = "gate";

    /// <summary>The text that asks for no gate.</summary>
    public const string None = "none";

    // The default span is this number over the gate's width. The gate then covers eight cells of the delay resolution,
    // 1 / span, of which its edges take two.
    private const double SpanTimesWidth = 8;

    // The default span is at most this share of the carrier frequency. Chosen by judgement.
    private const double WidestShareOfCarrier = 0.5;

    // Delays repeat after 1 / step. With this period, echoes from 30 m of path do not wrap round into the gate.
    private const double AliasFreeSeconds = 100e-9;

    private const int FewestDefaultPoints = 51;
    private const int FewestPoints = 11;
    private const int MostPoints = 1601;

    private double StepHertz => SpanHertz / (Points - 1);

    /// <summary>Reads the gate's keys of a <c>[measurement]</c> table. Each is null if it is left out.</summary>
    public static (TimeGate? Gate, double? SpanHertz, int? Points) Read(TomlSection table)
    {
        TimeGate? gate = null;
        if (table["gate"] is { } value)
        {
            try
            {
                gate = TimeGate.Parse(value.Text());
            }
            catch (InputException)
            {
                throw value.Refuse("a width such as \"4 ns\", or a start and a stop such as \"12 ns:16 ns\"");
            }
        }

        return (
            gate,
            table["gate_span"]?.Quantity(Dimension.Frequency, 1e6, 1e12),
            table["gate_points"]?.Integer(FewestPoints, MostPoints)
        );
    }

    /// <summary>
    /// The bench's gate, with defaults for the span and the points that it leaves out; null for no gate.
    /// </summary>
    /// <param name="text">Takes the place of the bench file's gate.</param>
    public static GateSettings? Of(BenchFile bench, string? text)
    {
        var gate = text switch
        {
            null => bench.Gate.Gate,
            None => null,
            _ => TimeGate.Parse(text),
        };
        if (gate is null)
        {
            return null;
        }

        var widestSpan = WidestShareOfCarrier * bench.Receiver.Frequency.Hertz;
        var span = bench.Gate.SpanHertz ?? Math.Min(SpanTimesWidth / gate.WidthSeconds, widestSpan);

        // An odd number of points puts one on the carrier.
        var stepsEachSide = Math.Clamp(
            Math.Ceiling(span * AliasFreeSeconds / 2),
            FewestDefaultPoints / 2,
            MostPoints / 2
        );
        var settings = new GateSettings(gate, span, bench.Gate.Points ?? ((2 * (int)stepsEachSide) + 1));

        // Only to refuse a gate that this sweep cannot hold.
        settings.FilterAt(0, settings.SweepAround([bench.Receiver.Frequency]));
        return settings;
    }

    /// <summary>
    /// The sweep that reaches half the span beyond the frequencies on each side. Its step is always the same, so that a
    /// gate placed on one sweep is right for all.
    /// </summary>
    public FrequencyGrid SweepAround(IReadOnlyList<Frequency> frequencies)
    {
        var start = Math.Round(frequencies.Min().Hertz - (SpanHertz / 2));
        var widthHertz = (frequencies.Max() - frequencies.Min()).Hertz;
        var extraSteps = (int)Math.Min(FrequencyGrid.MaxPoints, Math.Ceiling(widthHertz / StepHertz));
        var steps = Points - 1 + extraSteps;
        return new FrequencyGrid(start, start + (steps * Math.Round(StepHertz)), steps + 1);
    }

    public GateFilter FilterAt(double centreSeconds, FrequencyGrid grid) =>
        (Gate with { CentreSeconds = centreSeconds }).For(grid.Hertz, []);

    /// <summary>Refuses a receiver that cannot be gated, and a sweep beyond the limits.</summary>
    public void Require(BenchFile bench, Station station, IReadOnlyList<Frequency> frequencies)
    {
        if (station.Receiver.Capabilities is not { Coherence: Coherence.Throughout, HasSource: true })
        {
            throw new InputException(
                $"{station.Receiver.Name}: a time gate needs a network analyser; measure without one."
            );
        }

        // The direct path is looked for around the surface's own frequency.
        List<FrequencyGrid> grids = [SweepAround([station.Spec.Surface.Frequency])];
        if (frequencies.Count > 0)
        {
            grids.Add(SweepAround(frequencies));
        }

        foreach (var grid in grids)
        {
            if (grid.Start <= 0 || grid.Points > FrequencyGrid.MaxPoints)
            {
                throw new InputException(
                    Invariant($"The time gate needs a sweep of {grid.Points} points ")
                        + Invariant($"from {grid.Start / 1e9:0.###} GHz; ")
                        + Invariant($"it must start above 0 and have at most {FrequencyGrid.MaxPoints}. ")
                        + "Lower gate_span or gate_points in [measurement]."
                );
            }

            bench.Limits.RequireInBand($"The time gate's sweep on {station.Spec.Name}", grid.Start);
            bench.Limits.RequireInBand($"The time gate's sweep on {station.Spec.Name}", grid.Stop);
        }
    }
}

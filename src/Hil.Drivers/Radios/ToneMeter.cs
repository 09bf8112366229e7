using System.Numerics;
using Hil.Core.Kernels;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Radios;

/// <summary>
/// Makes readings of a radio's captures of a tone. Two radios' oscillators differ, so the tone is looked for in each
/// capture. One that is too weak to find is read where it was last seen.
/// </summary>
internal sealed class ToneMeter(DeviceOptions options)
{
    /// <summary>
    /// Where the tone is put, in cycles a sample: away from the DC offset and from the filter's edge.
    /// </summary>
    public const double Offset = 0.25;

    /// <summary>How far on either side of that it is looked for.</summary>
    private const double SearchRange = 0.125;

    /// <summary>As a fraction of full scale, in I or in Q.</summary>
    private const double ClippingLevel = 0.99;

    /// <summary>A few readings are taken with the source off, to time them.</summary>
    private const int MostReadingsWithoutTone = 32;

    private double? _lastSeen;
    private int _readingsWithoutTone;

    /// <summary>
    /// The tone's amplitude, with the reference's phase taken off or else with none. Null if the capture is damaged.
    /// </summary>
    public Complex? Read(Complex[] signal, Complex[]? reference)
    {
        RequireUnclipped(signal, "the tone");
        var spectrum = new ToneSpectrum(signal);
        // The tone is tracked in the reference channel if there is one, since no pattern can cancel it there.
        var tracked = spectrum;
        if (reference is not null)
        {
            RequireUnclipped(reference, "the reference");
            tracked = new ToneSpectrum(reference);
        }

        if (Find(tracked) is { } found)
        {
            if (!tracked.IsSteadyAt(found))
            {
                return null;
            }

            _lastSeen = found;
        }
        else if (reference is not null && Find(spectrum) is not null)
        {
            throw new DeviceException(
                options.Name,
                "the first channel has the tone and the reference channel has none, so there is no phase.",
                cure: "Check the coupler and its cable, or make the receive block with reference=False."
            );
        }

        WarnIfNeverSeen();
        var frequency = _lastSeen ?? Offset;
        var amplitude = spectrum.AmplitudeAt(frequency);
        return reference is null
            ? amplitude.Magnitude
            : amplitude.TimesConjugate(ComplexMath.Unit(tracked.AmplitudeAt(frequency)));
    }

    private static double? Find(ToneSpectrum spectrum) => spectrum.FindTone(Offset - SearchRange, Offset + SearchRange);

    private void RequireUnclipped(Complex[] samples, string what)
    {
        if (Array.Exists(samples, z => Math.Max(Math.Abs(z.Real), Math.Abs(z.Imaginary)) >= ClippingLevel))
        {
            throw new DeviceException(
                options.Name,
                $"{what} reaches the radio's full scale, and is clipped.",
                cure: "Lower its gain or the source's level."
            );
        }
    }

    private void WarnIfNeverSeen()
    {
        if (_lastSeen is null && ++_readingsWithoutTone == MostReadingsWithoutTone)
        {
            options.Logger.LogWarning(
                "{Device}: no tone has been found within an eighth of the sample rate of its frequency, "
                    + "so the readings are noise. Raise the gains; "
                    + "if the oscillators differ by more, raise the rate or share a reference.",
                options.Name
            );
        }
    }
}

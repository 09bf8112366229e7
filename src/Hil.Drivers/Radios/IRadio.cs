using Hil.Drivers.Receivers;

namespace Hil.Drivers.Radios;

/// <summary>A software radio's receiver or transmitter.</summary>
internal interface IRadio : IDevice
{
    /// <summary>Whether its levels can be told in watts.</summary>
    bool HasScale { get; }

    /// <summary>What its levels depend on, in words such as "-12 dBFS at a gain of 30 dB".</summary>
    string Setting { get; }

    /// <summary>Refuses settings that it cannot keep, or that are beyond the limits. Nothing is sent.</summary>
    void Check(ReceiverSettings settings);
}

namespace Hil.Drivers;

/// <summary>The four fields of <c>*IDN?</c>, or their like.</summary>
public sealed record DeviceIdentity(string Maker, string Model, string Serial, string Firmware)
{
    /// <summary>The four fields with commas between, as <c>*IDN?</c> gives them.</summary>
    public override string ToString() => $"{Maker},{Model},{Serial},{Firmware}";
}

using SirGpu.Data;

namespace SirGpu.Tests.Data;

public sealed class DateTextTests
{
    [Theory]
    [InlineData("2024-02-05", "2024-02-05")]
    [InlineData("2024/2/5", "2024-02-05")]
    [InlineData("2/5/24", "2024-02-05")]
    [InlineData("02-05-78", "1978-02-05")]
    [InlineData("05.02.2024", "2024-02-05")]
    [InlineData("5 Feb 2024", "2024-02-05")]
    [InlineData("05-FEB-24", "2024-02-05")]
    [InlineData("Monday, February 5th, 2024", "2024-02-05")]
    [InlineData("5. März 2024", "2024-03-05")]
    [InlineData("5 juillet 2024", "2024-07-05")]
    [InlineData("2024年2月5日", "2024-02-05")]
    [InlineData("2024-W06", "2024-02-05")]
    [InlineData("2024-02", "2024-02-01")]
    [InlineData("2024-02-05T18:30:00.000Z", "2024-02-05T18:30:00")]
    [InlineData("2024-02-05 18:30:00+01:00", "2024-02-05T18:30:00")]
    [InlineData("2/5/2024 6:30 PM", "2024-02-05T18:30:00")]
    public void Dates_are_read_in_the_forms_that_people_write(string cell, string expected) =>
        Assert.Equal(expected, DateText.Format(DateText.Parse(cell, DateOrder.MonthFirst).Value.Local));

    [Theory]
    [InlineData("2023-02-29")]
    [InlineData("2024.05")]
    [InlineData("1.234.567")]
    [InlineData("10-14")]
    [InlineData("13/13/2024")]
    [InlineData("2024-02-05 25:00")]
    [InlineData("about 5 Feb 2024")]
    public void Numbers_labels_and_impossible_days_are_no_dates(string cell) => Assert.False(DateText.IsDate(cell));
}

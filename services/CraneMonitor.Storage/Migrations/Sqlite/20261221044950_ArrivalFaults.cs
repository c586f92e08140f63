using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace CraneMonitor.Storage.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class ArrivalFaults : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "Faults",
                table: "QuarantinedMessage",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "Method",
                table: "LedgerHead",
                type: "INTEGER",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.CreateTable(
                name: "ArrivalFault",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    Machine = table.Column<string>(type: "TEXT", nullable: false),
                    Motion = table.Column<string>(type: "TEXT", nullable: false),
                    Kind = table.Column<string>(type: "TEXT", nullable: false),
                    From = table.Column<long>(type: "INTEGER", nullable: false),
                    To = table.Column<long>(type: "INTEGER", nullable: false),
                    Samples = table.Column<long>(type: "INTEGER", nullable: false),
                    SetAside = table.Column<string>(type: "TEXT", nullable: false),
                    IsAhead = table.Column<bool>(type: "INTEGER", nullable: false),
                    IsDatedByArrival = table.Column<bool>(type: "INTEGER", nullable: false),
                    IsOver = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_ArrivalFault", x => x.Id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_ArrivalFault_Machine_Kind_To",
                table: "ArrivalFault",
                columns: new[] { "Machine", "Kind", "To" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "ArrivalFault");

            migrationBuilder.DropColumn(
                name: "Faults",
                table: "QuarantinedMessage");

            migrationBuilder.DropColumn(
                name: "Method",
                table: "LedgerHead");
        }
    }
}
